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

// Each column of b must be a combination of the columns of a; the identity records which.
Solutions solve(const Matrix& a, const Matrix& b) {
    detail::require(&a.ring() == &b.ring() && a.rows() == b.rows(), "a system needs one right side for each equation");
    Matrix form = with_identity(a.transposed());
    const detail::Pivots pivots = detail::echelon(form, a.rows());
    Matrix rest = side_by_side(b.transposed(), Matrix(a.ring(), b.columns(), a.columns()));
    detail::reduce_by(rest, form, pivots);
    if (!rest.column_range(0, a.rows()).is_zero()) return {};
    Matrix kernel = Module(detail::image_of_kernel(std::move(form), a.rows())).basis();
    const bool unique = kernel.rows() == 0 || b.columns() == 0;
    return {unique ? Solutions::Count::one : Solutions::Count::many,
            (-rest.column_range(a.rows(), a.columns())).transposed(), std::move(kernel)};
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
