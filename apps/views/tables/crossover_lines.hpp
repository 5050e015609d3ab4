#pragma once

#include "apps/study/results/results.hpp"

namespace lrpcsim::app {

// Every crossover of the results in a sentence, with its estimate. Equal sentences are merged.
std::vector<std::string> crossover_lines(const Results& results);

}  // namespace lrpcsim::app
