#pragma once

#include "apps/topology/table_layout.hpp"
#include "apps/topology/topology_file.hpp"

namespace lrpcsim::app {

// Looks at the network that an edge list gave, for signs that some of its lines were not edges.
void check_list(const TopologyFile& file, const TableLayout& layout, Diagnostics& diagnostics);

}  // namespace lrpcsim::app
