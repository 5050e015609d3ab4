#pragma once

#include <cstddef>

#include "lib/ring/rows.hpp"

// Polynomials over R, each one row of coefficients with the lowest degree first.
namespace lrpcsim::detail {

// Schoolbook on the SIMD kernel, under Karatsuba's method where the factors are long enough for it to win.
Matrix multiply_polynomials(const Matrix& a, const Matrix& b);
Matrix multiply_schoolbook(const Matrix& a, const Matrix& b);

// Coefficients [first, first + count), with zeros past the end.
Matrix slice(const Matrix& polynomial, std::size_t first, std::size_t count);

// Whether a monic polynomial is irreducible mod p.
bool is_irreducible(const Matrix& polynomial);
// Throws ParameterError for `parameter` unless the polynomial is monic and irreducible mod p.
void check_modulus(const Matrix& polynomial, const char* parameter);
// A monic polynomial that is irreducible mod p, with a short tail. Always the same one.
Matrix find_irreducible(const Ring& ring, std::size_t degree);

}  // namespace lrpcsim::detail
