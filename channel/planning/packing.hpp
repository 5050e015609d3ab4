#pragma once

#include <map>

#include "channel/planning/simplex.hpp"

namespace lrpcsim::channel {

// By item: how much of it a unit of the set uses.
using Uses = std::map<std::size_t, double>;

// The linear program: an amount of each set, of the most value in all, that uses no item beyond its capacity.
// Sets are not empty, and capacities are positive. Prices are by item.
Optimum best_packing(const std::vector<Uses>& sets, const std::vector<double>& values,
                     const std::vector<double>& capacities);

}  // namespace lrpcsim::channel
