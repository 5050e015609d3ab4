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

// Euclid's algorithm mod p: some x with x·a ≡ 1 modulo p and a monic polynomial of a's length plus one. It has no
// rows if there is none.
Matrix inverse_mod_p(const Matrix& a, const Matrix& modulus);

// Whether a monic polynomial is irreducible mod p.
bool is_irreducible(const Matrix& polynomial);
// Throws ParameterError for `parameter` unless the polynomial is monic and irreducible mod p.
void check_modulus(const Matrix& polynomial, const char* parameter);
// A monic polynomial that is irreducible mod p, with a short tail. Always the same one.
Matrix find_irreducible(const Ring& ring, std::size_t degree);

}  // namespace lrpcsim::detail
