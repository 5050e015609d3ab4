#pragma once

#include <cstddef>
#include <cstring>
#include <vector>

#include "lib/ring/kernel.hpp"
#include "lib/ring/lanes.hpp"
#include "lrpcsim/matrix.hpp"

// Unchecked operations on parts of matrices, for the inner loops of the layers above.
namespace lrpcsim::detail {

struct RingTables {
    RingTables(const Ring& ring, const Ring* its_integers);

    const Ring* integers;  // Z/p^r
    LaneModulus modulus;
    // With several planes: two arrangements of coefficient a of ξ^(b+c), where ξ generates R over Z/p^r: [a][b][c] and
    // [b][a][c].
    std::vector<std::byte> factor_expansion;
    std::vector<std::byte> operand_expansion;
    // With one plane of bytes: the inverse of each lane, or zero if it has none.
    std::vector<std::uint8_t> lane_inverses;
    // Uniform lanes are cut from 64-bit draws, this many at a time; see fill_random.
    unsigned lanes_per_draw = 0;
    std::uint64_t draw_threshold = 0;
};

// A packed lane has digit i at bit r·i.
inline std::uint8_t packed_lane(const Ring& ring, const Element& value) {
    unsigned lane = 0;
    for (unsigned i = 0; i < ring.s(); ++i) lane |= value[i] << ring.r() * i;
    return static_cast<std::uint8_t>(lane);
}

inline Element packed_element(const Ring& ring, unsigned lane) {
    Element value{};
    for (unsigned i = 0; i < ring.s(); ++i) value[i] = lane >> ring.r() * i & ((1U << ring.r()) - 1);
    return value;
}

// The left factor of a product: `inner` consecutive entries of each row, from a row and column on.
struct Factors {
    Factors(const Matrix& matrix, std::size_t row = 0, std::size_t column = 0)
        : data(matrix.row_data(row) + column * matrix.ring().lane_bytes()),
          stride(matrix.row_bytes()),
          plane_stride(matrix.plane_bytes()) {}
    Factors(const std::byte* first, std::ptrdiff_t row_stride, std::ptrdiff_t next_plane)
        : data(first), stride(row_stride), plane_stride(next_plane) {}

    const std::byte* data;
    std::ptrdiff_t stride;
    std::ptrdiff_t plane_stride;
    bool integers = false;  // every entry lies in Z/p^r, which is s times cheaper
};

// The right factor of a product: rows laid out like those of the result.
struct Operands {
    Operands(const Matrix& matrix, std::size_t row = 0) : data(matrix.row_data(row)), stride(matrix.row_bytes()) {}

    // Row i is the given row moved first + i lanes up. What moves in from below must be zero: the top of each
    // plane, and the row before.
    static Operands shifts_of(const Matrix& matrix, std::size_t row, std::size_t first = 0) {
        Operands shifts(matrix, row);
        shifts.stride = -static_cast<std::ptrdiff_t>(matrix.ring().lane_bytes());
        shifts.data += shifts.stride * static_cast<std::ptrdiff_t>(first);
        return shifts;
    }

    const std::byte* data;
    std::ptrdiff_t stride;
};

// Rows [first, first + rows) of c take, gain or lose a·b. They must not overlap a or b.
void multiply(Mode mode, Matrix& c, std::size_t first, std::size_t rows, const Factors& a, const Operands& b,
              std::size_t inner);

// Multiplies rows [first, first + rows) by what one lane holds, such as an integer below p^r; or one row by any
// element.
void scale_rows(Matrix& matrix, std::size_t first, std::size_t rows, std::uint64_t factor);
void scale_row(Matrix& matrix, std::size_t row, const Element& factor);
// Makes an entry that is p^valuation times a unit exactly p^valuation, by scaling its row.
void normalize_row(Matrix& matrix, std::size_t row, std::size_t column, unsigned valuation);
// Divides each lane of the row by p^exponent, rounding down.
void divide_row(Matrix& matrix, std::size_t row, unsigned exponent);

inline bool is_unit_at(const Matrix& matrix, std::size_t row, std::size_t column) {
    const Ring& ring = matrix.ring();
    const std::byte* first = matrix.row_data(row) + column * ring.lane_bytes();
    std::uint32_t residues = 0;
    for (unsigned i = 0; i < ring.planes(); ++i) {
        const std::uint32_t lane = load_lane(first + i * matrix.plane_bytes(), ring.lane_bytes());
        residues |= ring.p() == 2 ? lane & ring.tables().modulus.digit_ones : lane % ring.p();
    }
    return residues != 0;
}

// The first column in [begin, end) of the row that p^exponent does not divide, or end. 1 ≤ exponent ≤ r.
std::size_t first_indivisible(const Matrix& matrix, std::size_t row, std::size_t begin, std::size_t end,
                              unsigned exponent);

inline bool is_zero_between(const Matrix& matrix, std::size_t row, std::size_t begin, std::size_t end) {
    return first_indivisible(matrix, row, begin, end, matrix.ring().r()) == end;
}

void copy_block(Matrix& to, std::size_t to_row, std::size_t to_column, const Matrix& from, std::size_t from_row,
                std::size_t from_column, std::size_t rows, std::size_t columns);

// Draws the first `columns` entries of the row uniformly, and clears the rest.
void fill_random(Matrix& matrix, std::size_t row, std::size_t columns, Rng& rng);

// Throws std::invalid_argument.
[[noreturn]] void reject(const char* requirement);

inline void require(bool holds, const char* requirement) {
    if (!holds) reject(requirement);
}

}  // namespace lrpcsim::detail
