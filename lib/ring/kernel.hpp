#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

// The one SIMD kernel under all arithmetic: a matrix product over Z/p^r.
namespace lrpcsim::detail {

// Constants for arithmetic mod p^r in lanes.
struct LaneModulus {
    explicit LaneModulus(std::uint64_t modulus);

    static constexpr std::uint64_t largest_tabled = 16;
    using ByteTable = std::array<std::uint8_t, largest_tabled>;

    alignas(16) std::array<ByteTable, largest_tabled> times{};  // times[c][x] = c·x
    alignas(16) ByteTable times_sixteen{};
    std::uint64_t value;
    std::size_t lane_bytes;
    bool power_of_two;
    std::size_t terms_per_reduction = SIZE_MAX;  // what an accumulator holds without overflow
};

enum class Mode { assign, add, subtract };

// C = A·B, C += A·B or C −= A·B. Strides are in bytes and may be negative; nothing need be aligned.
// C may be B only when both have one row.
struct LaneProduct {
    Mode mode;
    std::byte* c;
    std::ptrdiff_t c_stride;
    const std::byte* a;
    std::ptrdiff_t a_stride;
    std::ptrdiff_t a_step;  // from one entry of a row of A to the next
    const std::byte* b;
    std::ptrdiff_t b_stride;
    std::size_t rows;
    std::size_t inner;
    std::size_t bytes;  // of a row of B and of C: whole blocks
};

void multiply_lanes(const LaneModulus& modulus, const LaneProduct& product);

}  // namespace lrpcsim::detail
