#pragma once

#include <string>
#include <string_view>

namespace lrpcsim::app {

// toml++ walks tables by recursion, and looks each dotted one up among all the others. This refuses text that would
// overflow the stack or take long, before toml++ sees it.
void check_toml_shape(std::string_view text, const std::string& place);

}  // namespace lrpcsim::app
