#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace lrpcsim::app {

using Attributes = std::vector<std::pair<std::string, std::string>>;

// Reads a Python dict, as NetworkX writes after an edge, or one NAME=VALUE. Empty if the cell is neither.
std::optional<Attributes> attributes_in(std::string_view cell);

// The size of the bracketed group that starts the text; 0 if it is not closed on its line.
std::size_t group_size(std::string_view text);

}  // namespace lrpcsim::app
