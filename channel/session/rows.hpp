#pragma once

#include "lrpcsim/code.hpp"

namespace lrpcsim::channel {

// The rows C of one generation. Parity rows are costly and most are never sent, so each is encoded on first use.
class Rows {
  public:
    // With a code, `message` has its k data rows, and the code must outlive this.
    Rows(Matrix message, const LinearCode* code);

    std::size_t size() const { return code_ == nullptr ? rows_.rows() : code_->n(); }
    // Returns at least the first `count` rows, encoding them if necessary. The data rows are always included.
    const Matrix& first(std::size_t count = 0) const;
    const Matrix& all() const { return first(size()); }
    // With a code: the n × m codeword in one stripe of the payload.
    Matrix stripe(std::size_t index) const;
    // The first columns of every row, in whole stripes if there is a code.
    Rows narrowed(std::size_t columns) const;
    // With a code: `columns` columns of the k data rows, from the column `first` on.
    Matrix message(std::size_t first, std::size_t columns) const;
    // coefficients·C
    Matrix combinations(const Matrix& coefficients) const;
    // Generators of the rows of Y − A·C, for packets [A | Y].
    Matrix errors_in(const Matrix& packets) const;

  private:
    const LinearCode* code_;
    mutable Matrix rows_;
};

// Adds a packet's symbols to those that a node holds. Whichever are shorter count as padded with zeros.
inline void append_padded(Matrix& held, const Matrix& symbols) {
    if (symbols.columns() > held.columns())
        held = side_by_side(held, Matrix(held.ring(), held.rows(), symbols.columns() - held.columns()));
    if (symbols.columns() == held.columns()) return held.append_rows(symbols);
    held.resize_rows(held.rows() + 1);
    held.paste(held.rows() - 1, 0, symbols);
}

}  // namespace lrpcsim::channel
