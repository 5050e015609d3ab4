#pragma once

#include <optional>
#include <string_view>

#include "apps/topology/diagnostics.hpp"
#include "apps/topology/topology_file.hpp"

namespace lrpcsim::app {

// Rocketfuel's one-way links between routers, "Oslo,+NO1 Bergen,+NO2 4", or between cities,
// "1:Oslo, NO -> 1:Bergen, NO 4". Empty if the text is neither.
std::optional<TopologyFile> parse_rocketfuel(std::string_view text, Diagnostics& diagnostics);

}  // namespace lrpcsim::app
