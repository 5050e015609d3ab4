#pragma once

#include <cstddef>
#include <vector>

namespace lrpcsim::channel {

// The most of values·x, with x ≥ 0 and rows·x ≤ limits. No limit is negative, and some row bounds each variable.
struct LinearProgram {
    std::vector<double> values;
    std::vector<std::vector<double>> rows;
    std::vector<double> limits;
};

struct Optimum {
    std::vector<double> amounts;
    std::vector<double> prices;  // of each row: what one more unit of its limit would be worth
    std::size_t work = 0;        // entries of the tableau that were updated
};

// Gains below a billionth of the first value count as none. Limits are moved by a hair: 1e-7 of their size, or 1e-9
// from 0.
Optimum maximize(LinearProgram program);

}  // namespace lrpcsim::channel
