#include "lib/analysis/batch/batch_echelon.hpp"

#include <algorithm>

namespace lrpcsim::detail {
namespace {

BatchMatrix times(const BatchView& factor, const BatchView& row) {
    BatchMatrix product(row.batch(), 1, row.columns());
    product.add_outer_product(factor, row);
    return product;
}

// −1/u, as −u to the power of one less than the number of units.
BatchMatrix negative_inverse(const BatchView& unit) {
    const Ring& ring = unit.batch().ring();
    std::uint64_t elements = 1, non_units = 1;
    for (unsigned i = 0; i < ring.s(); ++i) {
        elements *= ring.characteristic();
        non_units *= ring.p_to_the(ring.r() - 1);
    }
    BatchMatrix result(unit.batch(), 1, 1), square(unit.batch(), 1, 1);
    result.assign(ring.characteristic() - 1, unit.batch().everywhere());
    square.copy(unit);
    for (std::uint64_t exponent = elements - non_units - 1; exponent > 0; exponent /= 2) {
        if (exponent % 2 == 1) result = times(square, result);
        if (exponent > 1) square = times(square, square);
    }
    return result;
}

class Reducer {
  public:
    Reducer(const BatchView& matrix, std::size_t candidates, std::size_t width, bool units_only)
        : matrix_(matrix),
          ring_(matrix.batch().ring()),
          width_(width),
          levels_(units_only ? 1 : ring_.r()),
          result_{BatchMatrix(matrix.batch(), std::min(candidates, width), matrix.columns(), Start::unset),
                  {},
                  std::vector<TrialMask>(candidates)},
          chosen_(candidates),
          columns_(width),
          unfinished_(matrix.batch().everywhere()) {}

    BatchEchelon run() {
        while (result_.steps() < result_.pivot_rows.rows() && choose_rows()) {
            const BatchView pivot_row = result_.pivot_rows.row(result_.steps() - 1);
            pivot_row.clear();
            for (std::size_t i = 0; i < chosen_.size(); ++i) {
                if (chosen_[i].any()) pivot_row.copy(matrix_.row(i), chosen_[i]);
                result_.taken[i] |= chosen_[i];
            }
            choose_columns(pivot_row);
            eliminate(pivot_row);
        }
        return std::move(result_);
    }

  private:
    // In each trial, the first row of the least valuation.
    bool choose_rows() {
        std::vector<TrialMask> valuations(levels_);
        std::fill(chosen_.begin(), chosen_.end(), TrialMask{});
        TrialMask seeking = unfinished_;
        for (unsigned v = 0; v < levels_; ++v) {
            // Valuations never fall, so a trial that has passed this one need not look again.
            TrialMask here = seeking;
            for (unsigned higher = v + 1; higher < levels_ && result_.steps() > 0; ++higher)
                here -= result_.valuations.back()[higher];
            for (std::size_t i = 0; i < chosen_.size() && here.any(); ++i) {
                const TrialMask found = matrix_.block(i, 0, 1, width_).indivisible(v + 1) & here;
                chosen_[i] |= found;
                valuations[v] |= found;
                here -= found;
            }
            seeking -= valuations[v];
        }
        unfinished_ -= seeking;
        if (unfinished_.any()) result_.valuations.push_back(std::move(valuations));
        return unfinished_.any();
    }

    // In each trial, the first entry of that valuation. Later columns are dropped from `columns_`.
    void choose_columns(const BatchView& pivot_row) {
        columns_.clear();
        for (unsigned v = 0; v < levels_; ++v) {
            TrialMask seeking = result_.valuations.back()[v];
            for (std::size_t j = 0; seeking.any(); ++j) {
                const TrialMask found = pivot_row.at(0, j).indivisible(v + 1) & seeking;
                columns_.resize(std::max(columns_.size(), j + 1));
                columns_[j] |= found;
                seeking -= found;
            }
        }
    }

    void eliminate(const BatchView& pivot_row) {
        const std::vector<TrialMask>& valuations = result_.valuations.back();
        const std::size_t rows = matrix_.rows();
        const BatchMatrix entries(matrix_.batch(), 1, rows + 1, Start::unset);
        for (std::size_t i = 0; i <= rows; ++i) entries.at(0, i).pick(i < rows ? matrix_.row(i) : pivot_row, columns_);
        for (unsigned v = 1; v < levels_; ++v) {
            if (valuations[v].any()) entries.divide(v, valuations[v]);
        }
        const BatchMatrix factors = times(negative_inverse(entries.at(0, rows)), entries.column_range(0, rows));
        // The chosen row's own factor is −1. Making it p^(r−v) − 1 leaves that multiple behind.
        for (unsigned v = 1; v < levels_; ++v) {
            for (std::size_t i = 0; i < chosen_.size() && valuations[v].any(); ++i) {
                factors.at(0, i).assign(ring_.p_to_the(ring_.r() - v) - 1, chosen_[i] & valuations[v]);
            }
        }
        matrix_.add_outer_product(factors, pivot_row);
    }

    const BatchView& matrix_;
    const Ring& ring_;
    std::size_t width_;
    unsigned levels_;
    BatchEchelon result_;
    std::vector<TrialMask> chosen_;   // by row
    std::vector<TrialMask> columns_;  // by column
    TrialMask unfinished_;
};

}  // namespace

TrialMask BatchEchelon::has_pivot(std::size_t step) const {
    TrialMask any;
    for (std::size_t v = 0; step < steps() && v < valuations[step].size(); ++v) any |= valuations[step][v];
    return any;
}

BatchEchelon reduce(const BatchView& matrix, std::size_t candidates, std::size_t width, bool units_only) {
    return Reducer(matrix, candidates, width, units_only).run();
}

}  // namespace lrpcsim::detail
