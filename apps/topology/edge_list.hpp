#pragma once

#include <string_view>

#include "apps/topology/diagnostics.hpp"
#include "apps/topology/topology_file.hpp"

namespace lrpcsim::app {

TopologyFile parse_edge_list(std::string_view text, Diagnostics& diagnostics);

}  // namespace lrpcsim::app
