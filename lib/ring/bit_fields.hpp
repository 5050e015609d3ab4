#pragma once

#include <cstddef>

#include "lrpcsim/random.hpp"

// Moving digits mod 2^r in and out of the bytes that hold them.
namespace lrpcsim::detail {

// The r bits from bit `shift` on, in each of `count` bytes. Memory must reach to the end of the last block.
struct BitField {
    unsigned r;
    unsigned shift;
    std::size_t count;
};

// Each field goes into the lowest bits of a byte of its own.
void copy_fields(const BitField& field, const std::byte* lanes, std::byte* digits);
// The fields go into a stream of bits without gaps. It needs a block of room past its end, and so does the reader's.
void gather_fields(const BitField& field, const std::byte* lanes, std::byte* stream);

// These two fill fields that were zero, and may go on to the end of the last block.
void scatter_fields(const BitField& field, const std::byte* stream, std::byte* lanes);
// For `fields` of them in turn, each above the last. A draw fills words of eight bytes for as long as each of its own
// bytes has r unused bits.
void draw_fields(const BitField& field, unsigned fields, Rng& rng, std::byte* lanes);

}  // namespace lrpcsim::detail
