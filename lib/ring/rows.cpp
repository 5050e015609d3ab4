#include "lib/ring/rows.hpp"

#include <algorithm>
#include <bit>
#include <stdexcept>

#include "lib/ring/bit_fields.hpp"

namespace lrpcsim::detail {
namespace {

// The offset of the first byte in [begin, end) that shares a bit with the repeating mask, or end.
std::size_t first_masked_byte(const std::byte* plane, std::size_t begin, std::size_t end, std::uint64_t mask) {
    for (std::size_t at = begin; at < end; at += 8) {
        if (const std::uint64_t word = load<std::uint64_t>(plane + at) & mask; word != 0) {
            return std::min(end, at + std::countr_zero(word) / 8);
        }
    }
    return end;
}

// Short copies are the common case, and two overlapping moves beat a call.
void copy_bytes(std::byte* to, const std::byte* from, std::size_t count) {
    const auto both_ends = [&](std::size_t size) {
        std::memcpy(to, from, size);
        std::memcpy(to + count - size, from + count - size, size);
    };
    if (count > 64) {
        std::memcpy(to, from, count);
    } else if (count >= 32) {
        both_ends(32);
    } else if (count >= 16) {
        both_ends(16);
    } else if (count >= 8) {
        both_ends(8);
    } else if (count >= 4) {
        both_ends(4);
    } else if (count >= 2) {
        both_ends(2);
    } else if (count == 1) {
        *to = *from;
    }
}

// Each draw fills words for as long as its lanes have unused bits.
void fill_power_of_two(const Ring& ring, std::byte* plane, std::size_t bytes, Rng& rng) {
    const std::uint64_t mask = in_every_lane(ring.characteristic() - 1, ring.lane_bytes());
    const unsigned r = ring.r();
    const unsigned lane_bits = 8 * ring.lane_bytes();
    for (std::size_t at = 0; at < bytes;) {
        const std::uint64_t draw = rng.next();
        for (unsigned used = 0; used + r <= lane_bits && at < bytes; used += r, at += 8) {
            store(plane + at, (draw >> used) & (bytes - at < 8 ? mask >> (64 - 8 * (bytes - at)) : mask));
        }
    }
}

// Repeated multiplication reads digits off the top of a draw. They are exactly uniform if what is left
// passes Lemire's test for the product of their ranges.
template <class Lane>
void fill_odd(const RingTables& tables, std::byte* plane, std::size_t count, Rng& rng) {
    for (std::size_t at = 0; at < count;) {
        std::uint64_t rest = rng.next();
        for (std::size_t i = at; i < at + tables.lanes_per_draw; ++i) {
            const __uint128_t product = __uint128_t{rest} * tables.modulus.value;
            if (i < count) store(plane + i * sizeof(Lane), static_cast<Lane>(product >> 64));
            rest = static_cast<std::uint64_t>(product);
        }
        if (rest >= tables.draw_threshold) at += tables.lanes_per_draw;
    }
}

}  // namespace

void scale_rows(Matrix& matrix, std::size_t first, std::size_t rows, std::uint64_t factor) {
    std::byte* data = matrix.row_data(first);
    alignas(4) std::array<std::byte, 4> scalar{};
    store_lane(scalar.data(), matrix.ring().lane_bytes(), factor);
    multiply_lanes(matrix.ring().tables().modulus,
                   {Mode::assign, data, 0, scalar.data(), 0, 0, data, 0, 1, 1, rows * matrix.row_bytes()});
}

void scale_row(Matrix& matrix, std::size_t row, const Element& factor) {
    if (const bool packed = matrix.ring().tables().modulus.packed(); packed || factor == Element{factor[0]}) {
        const std::uint32_t lane = packed ? packed_lane(matrix.ring(), factor) : factor[0];
        if (lane != 1) scale_rows(matrix, row, 1, lane);
        return;
    }
    Matrix scalar(matrix.ring(), 1, 1);
    scalar.set(0, 0, factor);
    multiply(Mode::assign, matrix, row, 1, scalar, matrix.row(row), 1);
}

void normalize_row(Matrix& matrix, std::size_t row, std::size_t column, unsigned valuation) {
    const Ring& ring = matrix.ring();
    if (const std::vector<std::uint8_t>& inverses = ring.tables().lane_inverses; !inverses.empty() && valuation == 0) {
        if (const auto unit = load<std::uint8_t>(matrix.row_data(row) + column); unit != 1)
            scale_rows(matrix, row, 1, inverses[unit]);
        return;
    }
    Element unit = matrix.at(row, column);
    for (unsigned i = 0; i < ring.s() && valuation > 0; ++i)
        unit[i] /= static_cast<std::uint32_t>(ring.p_to_the(valuation));
    if (unit != Element{1}) scale_row(matrix, row, ring.inverse(unit));
}

void divide_row(Matrix& matrix, std::size_t row, unsigned exponent) {
    if (exponent == 0) return;
    const Ring& ring = matrix.ring();
    std::byte* const begin = matrix.row_data(row);
    std::byte* const end = begin + matrix.row_bytes();
    if (ring.p() == 2) {
        const std::uint64_t mask =
            in_every_lane(ring.tables().modulus.bits_below(ring.p_to_the(ring.r() - exponent)), ring.lane_bytes());
        for (std::byte* at = begin; at < end; at += 8) store(at, (load<std::uint64_t>(at) >> exponent) & mask);
        return;
    }
    const auto divisor = static_cast<std::uint32_t>(ring.p_to_the(exponent));
    with_lane_type(ring.lane_bytes(), [&]<class Lane>(Lane) {
        for (std::byte* at = begin; at < end; at += sizeof(Lane)) {
            if (const Lane lane = load<Lane>(at); lane != 0) store(at, static_cast<Lane>(lane / divisor));
        }
    });
}

std::size_t first_indivisible(const Matrix& matrix, std::size_t row, std::size_t begin, std::size_t end,
                              unsigned exponent) {
    const Ring& ring = matrix.ring();
    const std::size_t lane = ring.lane_bytes();
    const int shift = std::countr_zero(lane);
    const std::uint64_t divisor = ring.p_to_the(exponent);
    const bool bits_decide = ring.p() == 2 || exponent == ring.r();
    const std::uint64_t mask =
        ring.p() == 2 ? in_every_lane(ring.tables().modulus.bits_below(divisor), lane) : ~std::uint64_t{0};
    const std::byte* plane = matrix.row_data(row);
    for (unsigned i = 0; i < ring.planes(); ++i, plane += matrix.plane_bytes()) {
        std::size_t column = begin;
        while ((column = first_masked_byte(plane, column << shift, end << shift, mask) >> shift) < end &&
               !bits_decide && load_lane(plane + (column << shift), lane) % static_cast<std::uint32_t>(divisor) == 0) {
            ++column;
        }
        end = column;
    }
    return end;
}

void copy_block(Matrix& to, std::size_t to_row, std::size_t to_column, const Matrix& from, std::size_t from_row,
                std::size_t from_column, std::size_t rows, std::size_t columns) {
    if (rows == 0 || columns == 0) return;
    const std::size_t lane = to.ring().lane_bytes();
    std::byte* target = to.row_data(to_row) + to_column * lane;
    const std::byte* source = from.row_data(from_row) + from_column * lane;
    if (columns == to.columns() && columns == from.columns()) {
        std::memcpy(target, source, rows * to.row_bytes());
        return;
    }
    const std::size_t target_step = to.plane_bytes();
    const std::size_t source_step = from.plane_bytes();
    for (std::size_t planes = rows * to.ring().planes(); planes > 0;
         --planes, target += target_step, source += source_step) {
        copy_bytes(target, source, columns * lane);
    }
}

void fill_random(Matrix& matrix, std::size_t row, std::size_t columns, Rng& rng) {
    const Ring& ring = matrix.ring();
    std::byte* plane = matrix.row_data(row);
    std::memset(plane, 0, matrix.row_bytes());
    if (ring.tables().modulus.packed()) {
        draw_fields({ring.r(), 0, columns}, ring.s(), rng, plane);
        std::memset(plane + columns, 0, whole_blocks(columns) - columns);
        return;
    }
    Rng local = rng;  // stores to bytes could alias the caller's, which would keep it out of registers
    for (unsigned i = 0; i < ring.s(); ++i, plane += matrix.plane_bytes()) {
        if (ring.p() == 2) {
            fill_power_of_two(ring, plane, columns * ring.lane_bytes(), local);
        } else {
            with_lane_type(ring.lane_bytes(),
                           [&]<class Lane>(Lane) { fill_odd<Lane>(ring.tables(), plane, columns, local); });
        }
    }
    rng = local;
}

void reject(const char* requirement) {
    throw std::invalid_argument(requirement);
}

}  // namespace lrpcsim::detail
