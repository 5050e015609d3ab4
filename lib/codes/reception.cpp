#include "lib/codes/reception.hpp"

#include "lib/linalg/echelon.hpp"
#include "lib/ring/rows.hpp"

namespace lrpcsim::detail {

Reception::Reception(Matrix packets, std::size_t n) : pivots_(reduce_units(packets, n)) {
    const Ring& ring = packets.ring();
    const std::size_t width = packets.columns() - n;
    Matrix leftovers = packets.row_range(free_rank(), packets.rows() - free_rank());
    const Pivots leftover_pivots = echelon(leftovers, leftovers.columns());
    leftovers.resize_rows(leftover_pivots.size());
    information_ = free_rank() * ring.r();
    for (const Pivot& pivot : leftover_pivots) information_ += ring.r() - pivot.valuation;

    packets.resize_rows(free_rank());
    packets.append_rows(leftovers);
    coefficients_ = packets.column_range(0, n);
    payload_ = packets.column_range(n, width);
    deviations_ = Module(image_of_kernel(std::move(leftovers), n)).basis();
    word_ = Matrix(ring, n, width);
    for (std::size_t i = 0; i < free_rank(); ++i) copy_block(word_, pivot_column(i), 0, payload_, i, 0, 1, width);
}

Reception::Reception(const Matrix& word)
    : coefficients_(Matrix::identity(word.ring(), word.rows())),
      payload_(word),
      word_(word),
      deviations_(word.ring(), 0, word.columns()),
      pivots_(word.rows()),
      information_(word.rows() * word.ring().r()) {
    for (std::size_t i = 0; i < word.rows(); ++i) pivots_[i] = {i, 0};
}

Matrix Reception::erasure_directions() const {
    const Ring& ring = coefficients_.ring();
    const std::size_t n = coefficients_.columns();
    std::vector<bool> is_pivot(n);
    for (const Pivot& pivot : pivots_) is_pivot[pivot.column] = true;
    Matrix directions(ring, erasures(), n);
    for (std::size_t column = 0, row = 0; column < n; ++column) {
        if (is_pivot[column]) continue;
        directions.set(row, column, {1});
        for (std::size_t i = 0; i < free_rank(); ++i) {
            directions.set(row, pivot_column(i), ring.negate(coefficients_.at(i, column)));
        }
        ++row;
    }
    return directions;
}

}  // namespace lrpcsim::detail
