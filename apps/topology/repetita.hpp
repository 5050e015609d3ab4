#pragma once

#include <string_view>

#include "apps/topology/diagnostics.hpp"
#include "apps/topology/topology_file.hpp"

namespace lrpcsim::app {

bool looks_like_repetita(std::string_view text);

// REPETITA's .graph files: a table of nodes, and one of one-way edges, in kbit/s and microseconds.
TopologyFile parse_repetita(std::string_view text, Diagnostics& diagnostics);

}  // namespace lrpcsim::app
