#pragma once

#include <vector>

#include "lib/ring/rows.hpp"
#include "lib/ring/shifts.hpp"

namespace lrpcsim::detail {

// Arithmetic modulo a monic polynomial z^m − tail. A row may hold several residues side by side.
class Quotient {
  public:
    explicit Quotient(const Matrix& modulus);

    std::size_t degree() const { return degree_; }
    Matrix multiply(const Matrix& a, const Matrix& b) const;
    Matrix power(const Matrix& a, std::uint64_t exponent) const;
    // a^q, where q = p^s.
    Matrix power_q(Matrix a) const;
    // Row j is z^j times each of the residues of the given row.
    Matrix multiples(const Matrix& residues, std::size_t row) const { return multiples(residues, row, degree_); }

    // Two ways to multiply matrices of residues. The first has a fixed cost for each row that it reads: rows
    // [first, first + rows) of c gain or lose the given row times one residue each. The row may be one of them.
    void add_multiples(Mode mode, Matrix& c, std::size_t first, std::size_t rows, Factors factors,
                       const Matrix& residues, std::size_t row) const;
    // The second has one for each row that it writes: that row of c gains that row of a times b.
    void add_combination(Matrix& c, std::size_t row, const Matrix& a, const Matrix& b) const;

  private:
    Matrix multiples(const Matrix& residues, std::size_t row, std::size_t count) const;
    // For one plane of the rows of `from` that follow its first.
    LaneShifts shifts(const Matrix& from, std::size_t plane, std::byte* low, std::byte* high) const;
    // Rows [first, first + rows) of c gain the tail times the rows of `high` that follow its first, which is zero.
    // No product may reach degree m.
    void add_tail_times(Matrix& c, std::size_t first, std::size_t rows, const Matrix& high) const;

    std::size_t degree_;
    Matrix tail_;  // without leading zeros
    Matrix tail_column_;
    bool integer_tail_ = true;
    Matrix high_powers_;  // z^m … z^(2m−1), kept only if the tail is too long to fold in twice
    std::vector<std::byte> starts_;
};

}  // namespace lrpcsim::detail
