#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "apps/views/report/svg.hpp"

namespace lrpcsim::app {

struct GraphSketch {
    std::size_t source;
    std::vector<std::optional<Spot>> places;  // for each node: its longitude and latitude, if it has them
    std::vector<std::pair<std::size_t, std::size_t>> edges;
};

// A place for each node inside the box: on a map if most have coordinates, in columns from the source if the
// graph is small and has no cycle, and else by springs.
std::vector<Spot> lay_out(const GraphSketch& graph, Spot box);

}  // namespace lrpcsim::app
