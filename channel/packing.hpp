#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "lrpcsim/matrix.hpp"

namespace lrpcsim::channel {

using Digits = std::vector<std::uint32_t>;

// The coefficients of the first `columns` entries of a row, plane by plane, added to or taken from `digits`.
void append_digits(const Matrix& matrix, std::size_t row, std::size_t columns, Digits& digits);
void set_digits(Matrix& matrix, std::size_t row, std::size_t columns, const std::uint32_t* digits);

// Converts between digits below p^r and bytes. Digits go in groups, each as large as fits 64 bits, read as one
// number with the first digit lowest. The numbers' bits follow each other, lowest first, with no gaps.
class DigitPacker {
  public:
    enum class Covers {
        all_digits,  // a group gets enough bits for any digits: for symbols on a wire
        all_bytes,   // a group gets few enough bits that any fit: for a file in symbols
    };
    DigitPacker(const Ring& ring, std::size_t digits, Covers covers);

    std::size_t bytes() const { return bytes_; }
    std::string pack(const Digits& digits) const;
    // From bytes() bytes. False if some group is out of range.
    bool unpack(std::string_view bytes, Digits& digits) const;

  private:
    struct Group {
        std::size_t digits;
        unsigned bits;
    };
    Group group_at(std::size_t first) const { return first + full_.digits <= digits_ ? full_ : last_; }

    std::uint64_t base_;
    std::size_t digits_;
    Group full_{};
    Group last_{};
    std::size_t bytes_;
};

}  // namespace lrpcsim::channel
