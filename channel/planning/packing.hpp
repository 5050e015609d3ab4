#pragma once

#include "channel/planning/simplex.hpp"

namespace lrpcsim::channel {

// The linear program: an amount of each set, of the most value in all, that uses no item beyond its capacity.
// Sets are not empty, and capacities are positive. Prices are by item.
Optimum best_packing(const std::vector<std::vector<std::size_t>>& sets, const std::vector<double>& values,
                     const std::vector<double>& capacities);

}  // namespace lrpcsim::channel
