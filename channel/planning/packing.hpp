#pragma once

#include <cstddef>
#include <vector>

namespace lrpcsim::channel {

struct Packing {
    std::vector<double> amounts;  // of each set
    std::vector<double> prices;   // of each item: what one more unit of its capacity would be worth
    std::size_t work = 0;         // entries of the tableau that were updated
};

// The linear program: an amount of each set, of the most value in all, that uses no item beyond its capacity.
// Sets are not empty, and capacities are positive.
Packing best_packing(const std::vector<std::vector<std::size_t>>& sets, const std::vector<double>& values,
                     const std::vector<double>& capacities);

}  // namespace lrpcsim::channel
