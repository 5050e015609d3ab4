#pragma once

#include <string>

namespace lrpcsim::app {

// For a code with this wrong_answer_chance(): a warning without its remedy, or nothing if the chance is slight.
std::string wrong_data_warning(double chance);

}  // namespace lrpcsim::app
