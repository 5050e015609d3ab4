#pragma once

#include <string_view>

#include "apps/topology/diagnostics.hpp"
#include "apps/topology/topology_file.hpp"

namespace lrpcsim::app {

bool looks_like_json(std::string_view text);

// The JSON of NetworkX's node_link_data, and of D3.
TopologyFile parse_node_link(std::string_view text, Diagnostics& diagnostics);

}  // namespace lrpcsim::app
