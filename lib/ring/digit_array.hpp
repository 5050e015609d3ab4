#pragma once

#include "lrpcsim/matrix.hpp"

// Matrices from and to plain arrays of integers: row by row, entry by entry, and the s coefficients of each.
namespace lrpcsim::detail {

struct DigitArray {
    std::size_t item_bytes;  // 1, 2, 4 or 8
    bool is_signed;
};

// Fills the matrix. Returns false, and leaves it unusable, if some integer is negative or not below p^r.
bool read_digits(const DigitArray& type, const std::byte* from, Matrix& matrix);
// The type must hold p^r − 1, and be one byte wide if the ring is packed.
void write_digits(const DigitArray& type, const Matrix& matrix, std::byte* to);

}  // namespace lrpcsim::detail
