#pragma once

#include "lib/analysis/batch/batch_matrix.hpp"

namespace lrpcsim::detail {

// The result of row reduction in every trial at once. Step i takes each trial's next pivot row out of the matrix,
// whichever row that is, so the work follows the largest rank and not the number of rows.
struct BatchEchelon {
    BatchMatrix pivot_rows;  // row i is from step i, and zero in the trials whose rank is smaller
    std::vector<std::vector<TrialMask>> valuations;  // by step and v: the trials whose pivot has valuation v
    std::vector<TrialMask> taken;                    // by row: the trials in which it became a pivot row

    std::size_t steps() const { return valuations.size(); }
    TrialMask has_pivot(std::size_t step) const;
    BatchView basis() const { return pivot_rows.row_range(0, steps()); }
};

// Pivots come from the first `candidates` rows and `width` columns, and are units if `units_only`. Every row is
// reduced. A row that is taken leaves behind its multiple that is zero in those columns, so with all rows as
// candidates, what remains generates the image of the kernel.
BatchEchelon reduce(const BatchView& matrix, std::size_t candidates, std::size_t width, bool units_only);

}  // namespace lrpcsim::detail
