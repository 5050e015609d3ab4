#pragma once

#include "apps/formats/json.hpp"

namespace lrpcsim::app {

// One record of the log in plain words, a line at a time. The lines are not yet escaped for any medium.
std::vector<std::string> story_of(const Json& record, const Json& results_entry);

}  // namespace lrpcsim::app
