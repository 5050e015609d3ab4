#pragma once

#include <string_view>

#include "apps/topology/diagnostics.hpp"
#include "apps/topology/topology_file.hpp"

namespace lrpcsim::app {

bool looks_like_gml(std::string_view text);

TopologyFile parse_gml(std::string_view text, Diagnostics& diagnostics);

}  // namespace lrpcsim::app
