#include "lrpcsim/linear_algebra.hpp"

#include <algorithm>
#include <numeric>

#include "lib/linalg/echelon.hpp"
#include "lib/ring/rows.hpp"
#include "lrpcsim/module.hpp"

namespace lrpcsim {
namespace {

Matrix with_identity(const Matrix& matrix) {
    return side_by_side(matrix, Matrix::identity(matrix.ring(), matrix.rows()));
}

Matrix random_free(const Ring& ring, std::size_t rows, std::size_t columns, Rng& rng) {
    for (;;) {
        Matrix matrix = Matrix::random(ring, rows, columns, rng);
        if (free_rank(matrix) == std::min(rows, columns)) return matrix;
    }
}

}  // namespace

RankProfile rank_profile(Matrix matrix) {
    return detail::profile_of(matrix.ring(), detail::echelon(matrix, matrix.columns()));
}

std::size_t rank(const RankProfile& profile) {
    return std::accumulate(profile.begin(), profile.end(), std::size_t{0});
}

std::size_t rank(Matrix matrix) {
    return detail::echelon(matrix, matrix.columns()).size();
}

std::size_t free_rank(Matrix matrix) {
    return detail::reduce_units(matrix, matrix.columns()).size();
}

SmithForm smith_form(const Matrix& matrix) {
    const Ring& ring = matrix.ring();
    const std::size_t columns = matrix.columns();
    Matrix both = with_identity(matrix);
    const detail::Pivots pivots = detail::echelon(both, columns);

    // left·matrix = diagonal·V, where V is the pivot rows without their powers of p, completed by unit vectors.
    SmithForm form{Matrix(ring, matrix.rows(), columns), both.column_range(columns, matrix.rows()), {}};
    Matrix v = both.block(0, 0, pivots.size(), columns);
    std::vector<bool> is_pivot(columns);
    for (std::size_t i = 0; i < pivots.size(); ++i) {
        detail::divide_row(v, i, pivots[i].valuation);
        form.diagonal.set(i, i, ring.from_integer(ring.p_to_the(pivots[i].valuation)));
        is_pivot[pivots[i].column] = true;
    }
    for (std::size_t j = 0; j < columns; ++j) {
        if (is_pivot[j]) continue;
        v.resize_rows(v.rows() + 1);
        v.set(v.rows() - 1, j, {1});
    }
    form.right = solve(v, Matrix::identity(ring, columns)).particular;
    return form;
}

Matrix left_kernel(const Matrix& matrix) {
    return Module(detail::image_of_kernel(with_identity(matrix), matrix.columns())).basis();
}

Matrix right_kernel(const Matrix& matrix) {
    return left_kernel(matrix.transposed());
}

// A wide b does not ride through the elimination. The identity does, and one product then applies it.
Solutions solve(const Matrix& a, const Matrix& b) {
    detail::require(&a.ring() == &b.ring() && a.rows() == b.rows(), "a system needs one right side for each equation");
    const Ring& ring = a.ring();
    const std::size_t unknowns = a.columns();
    const bool b_rides = b.columns() <= a.rows();
    Matrix form = b_rides ? side_by_side(a, b) : with_identity(a);
    const detail::Pivots pivots = detail::reduce_units(form, unknowns);
    const auto right_side = [&](const Matrix& rows) {
        const Matrix rider = rows.column_range(unknowns, rows.columns() - unknowns);
        return b_rides ? rider : rider * b;
    };

    // The equations that are left have no unit. Dividing one by its p^v keeps some of its solutions.
    Matrix rest = form.row_range(pivots.size(), form.rows() - pivots.size());
    const detail::Pivots rest_pivots = detail::echelon(rest, unknowns);
    rest = side_by_side(rest.column_range(0, unknowns), right_side(rest));
    for (std::size_t i = 0; i < rest.rows(); ++i) {
        const unsigned valuation = i < rest_pivots.size() ? rest_pivots[i].valuation : ring.r();
        if (detail::first_indivisible(rest, i, unknowns, rest.columns(), valuation) < rest.columns()) return {};
        if (i < rest_pivots.size()) detail::divide_row(rest, i, valuation);
    }
    rest.resize_rows(rest_pivots.size());

    form.resize_rows(pivots.size());
    Matrix x = right_side(detail::scatter_rows(form, pivots, unknowns));
    if (rest.rows() > 0) {
        const detail::Pivots divided = detail::reduce_units(rest, unknowns);
        const Matrix others = detail::scatter_rows(rest.column_range(unknowns, b.columns()), divided, unknowns);
        x += others - detail::scatter_rows(form.column_range(0, unknowns) * others, pivots, unknowns);
    }
    Matrix kernel = pivots.size() == unknowns ? Matrix(ring, 0, unknowns) : right_kernel(a);
    const bool unique = kernel.rows() == 0 || b.columns() == 0;
    return {unique ? Solutions::Count::one : Solutions::Count::many, std::move(x), std::move(kernel)};
}

// Invertible matrices on both sides act transitively on the matrices of one profile.
Matrix random_with_profile(const Ring& ring, std::size_t rows, std::size_t columns, const RankProfile& profile,
                           Rng& rng) {
    const std::size_t t = rank(profile);
    detail::require(profile.size() <= ring.r() && t <= std::min(rows, columns),
                    "a rank profile has at most r entries, and its rank must fit the matrix");
    Matrix support = random_free(ring, t, columns, rng);
    for (std::size_t v = 0, row = 0; v < profile.size(); row += profile[v++]) {
        if (v > 0) detail::scale_rows(support, row, profile[v], ring.p_to_the(v));
    }
    return random_free(ring, rows, t, rng) * support;
}

}  // namespace lrpcsim
