#pragma once

#include <cstddef>

#include "lib/ring/rows.hpp"

// Polynomials over R, each one row of coefficients with the lowest degree first.
namespace lrpcsim::detail {

// Schoolbook on the SIMD kernel, under Karatsuba's method where the factors are long enough for it to win.
Matrix multiply_polynomials(const Matrix& a, const Matrix& b);
Matrix multiply_schoolbook(const Matrix& a, const Matrix& b);

// Arithmetic modulo a monic polynomial z^m − tail.
class Quotient {
  public:
    explicit Quotient(const Matrix& modulus);

    std::size_t degree() const { return degree_; }
    Matrix multiply(const Matrix& a, const Matrix& b) const;
    Matrix power(const Matrix& a, std::uint64_t exponent) const;
    // a^q, where q = p^s.
    Matrix power_q(Matrix a) const;
    // Row j is z^j times each of the residues that stand side by side in the given row.
    Matrix multiples(const Matrix& residues, std::size_t row) const { return multiples(residues, row, degree_); }
    // Rows [first, first + rows) of c gain or lose that row times one residue each. The row may be one of them.
    void add_multiples(Mode mode, Matrix& c, std::size_t first, std::size_t rows, Factors factors,
                       const Matrix& residues, std::size_t row) const;

  private:
    Matrix multiples(const Matrix& residues, std::size_t row, std::size_t count) const;

    std::size_t degree_;
    Matrix tail_;  // without leading zeros
    bool integer_tail_ = true;
    Matrix high_powers_;  // z^m … z^(2m−1), kept only if the tail is too long to fold in twice
};

// Whether a monic polynomial is irreducible mod p.
bool is_irreducible(const Matrix& polynomial);
// Throws ParameterError for `parameter` unless the polynomial is monic and irreducible mod p.
void check_modulus(const Matrix& polynomial, const char* parameter);
// A monic polynomial that is irreducible mod p, with a short tail. Always the same one.
Matrix find_irreducible(const Ring& ring, std::size_t degree);

}  // namespace lrpcsim::detail
