#pragma once

#include <cstddef>

#include "lib/ring/kernel.hpp"

// The second SIMD kernel: multiplying residues that stand side by side by powers of z, without reducing them.
namespace lrpcsim::detail {

// Row j, for first ≤ j < first + count, is to be multiplied by z^j. That moves each residue's coefficients j places
// up. Those that stay below z^m are its low part, and the rest, divided by z^m, its high part.
struct LaneShifts {
    const std::byte* rows;  // one residue before each and one after it must be readable
    std::ptrdiff_t stride;
    std::size_t first;
    std::size_t count;
    std::byte* low;
    std::byte* high;
    std::size_t used_bytes;  // of a plane: whole residues
    std::size_t residue_bytes;
    const std::byte* starts;  // two residues and a block, with all bits set in the first lane of each residue
};

// Writes the parts of each row, `out_stride` bytes apart.
void split_shifts(const LaneModulus& modulus, const LaneShifts& shifts, std::size_t out_stride);
// Adds the parts of all rows to one low and one high row.
void sum_shifts(const LaneModulus& modulus, const LaneShifts& shifts);

}  // namespace lrpcsim::detail
