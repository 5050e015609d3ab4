#pragma once

#include "apps/study/results/results.hpp"

namespace lrpcsim::app {

// What a reader must know to trust the table of `compare`: how the schemes were made comparable, where they differ in
// more than their settings, and what was not searched.
std::vector<std::string> comparison_notes(const Results& results);

// Says so if some search for settings was cut short. Otherwise it is empty.
std::string search_line(const Results& results);

}  // namespace lrpcsim::app
