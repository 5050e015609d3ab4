#pragma once

#include "lrpcsim/extension.hpp"

// Skew polynomials Σ c_i·σ^i over S, as a row for each coefficient from the lowest on.
namespace lrpcsim::detail {

struct Interpolation {
    Matrix v;  // monic; no rows if there is none
    Matrix u;
};

// The monic V of least degree, up to `most`, and a U of degree below deg V + k, with V(value) = U(place) in every row.
// It takes O(r·rows²) products in S, by keeping a minimal basis of all such pairs from row to row, as in Puchinger,
// Renner, Wachter-Zeh and Zumbrägel's skew Byrne–Fitzpatrick algorithm.
Interpolation interpolate(const Extension& extension, const Matrix& frobenius, const Matrix& places,
                          const Matrix& values, std::size_t k, std::size_t most);

// The f of k coefficients with U = V∘f; no rows if there is none.
Matrix left_quotient(const Extension& extension, const Matrix& frobenius, const Matrix& inverse_frobenius,
                     const Interpolation& pair, std::size_t k);

}  // namespace lrpcsim::detail
