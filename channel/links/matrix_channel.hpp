#pragma once

#include "lrpcsim/linear_algebra.hpp"

// The additive matrix channel over a Galois ring, after Feng, Nóbrega, Kschischang and Silva (arXiv 1304.2523). Its
// capacity is the bits of its packets less the entropy of the error. docs/rank-errors.md has the formulas.
namespace lrpcsim::channel {

// log2 of the number of matrices of this size and rank profile. The rank must not exceed `rows` or `columns`.
double log2_matrix_count(const Ring& ring, std::size_t rows, std::size_t columns, const RankProfile& profile);

// A lower bound, in bits, on the entropy of `rows` uniform combinations of random vectors that have this profile and
// `columns` elements. It approaches log2_matrix_count() as `rows` passes the rank.
double rank_error_entropy(const Ring& ring, std::size_t rows, std::size_t columns, const RankProfile& profile);

}  // namespace lrpcsim::channel
