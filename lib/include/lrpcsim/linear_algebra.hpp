#pragma once

#include <cstddef>
#include <vector>

#include "lrpcsim/matrix.hpp"

namespace lrpcsim {

namespace detail {
struct Pivot {
    std::size_t column;
    unsigned valuation;
};
using Pivots = std::vector<Pivot>;
}  // namespace detail

// Entry v counts the diagonal entries of valuation v in the Smith form: {2, 1} is the paper's 2 + x.
// Results have r entries; arguments may leave out trailing zeros.
using RankProfile = std::vector<std::size_t>;

RankProfile rank_profile(Matrix matrix);
std::size_t rank(const RankProfile& profile);
std::size_t rank(Matrix matrix);
std::size_t free_rank(Matrix matrix);

// diagonal = left·matrix·right, with left and right invertible and powers of p that never fall on the diagonal.
struct SmithForm {
    Matrix diagonal;
    Matrix left;
    Matrix right;
};
SmithForm smith_form(const Matrix& matrix);

// The rows are an 𝔪-shaped basis of {x : x·matrix = 0}, or of {x : matrix·xᵀ = 0}.
Matrix left_kernel(const Matrix& matrix);
Matrix right_kernel(const Matrix& matrix);

struct Solutions {
    enum class Count { none, one, many };
    Count count = Count::none;
    Matrix particular;  // one X, unless there is none
    Matrix kernel;      // adding any combination of these rows to a column of X gives another
};
// Solves a·X = b.
Solutions solve(const Matrix& a, const Matrix& b);

// Uniform among the matrices of this shape and rank profile.
Matrix random_with_profile(const Ring& ring, std::size_t rows, std::size_t columns, const RankProfile& profile,
                           Rng& rng);

}  // namespace lrpcsim
