#include "lib/ring/bit_fields.hpp"

#include <array>

#include "lib/ring/lanes.hpp"
#include "lrpcsim/detail/buffer.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "lib/ring/bit_fields.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace lrpcsim::detail::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

constexpr std::size_t block_words = block_bytes / 8;
using WordTag = hn::CappedTag<std::uint64_t, block_words>;
using Words = hn::Vec<WordTag>;
constexpr std::size_t vector_words = hn::MaxLanes(WordTag());

HWY_INLINE Words load_words(const std::byte* from) {
    return hn::LoadU(WordTag(), reinterpret_cast<const std::uint64_t*>(from));
}

HWY_INLINE void store_words(std::byte* to, Words words) {
    hn::StoreU(words, WordTag(), reinterpret_cast<std::uint64_t*>(to));
}

// The lowest r·bytes bits of each unit of that many bytes, in the units that `ones` marks.
HWY_INLINE Words low_bits(unsigned r, unsigned bytes, std::uint64_t ones) {
    return hn::Set(WordTag(), ((std::uint64_t{1} << r * bytes) - 1) * ones);
}

// Closing the gaps takes three rounds, each of which joins neighbouring units.
struct Rounds {
    HWY_INLINE explicit Rounds(unsigned r)
        : gap(int(8 - r)),
          digits(low_bits(r, 1, 0x0101010101010101)),
          kept{low_bits(r, 1, 0x0001000100010001), low_bits(r, 2, 0x0000000100000001), low_bits(r, 4, 1)} {}

    HWY_INLINE Words close(Words x) const {
        for (int i = 0; i < 3; ++i)
            x = hn::Or(hn::And(x, kept[i]), hn::ShiftRightSame(hn::AndNot(kept[i], x), gap << i));
        return x;
    }
    HWY_INLINE Words open(Words x) const {
        for (int i = 2; i >= 0; --i) {
            x = hn::Or(hn::And(x, kept[i]),
                       hn::And(hn::ShiftLeftSame(x, gap << i), hn::ShiftLeftSame(kept[i], 8 << i)));
        }
        return x;
    }

    int gap;
    Words digits;
    Words kept[3];
};

// Whole runs pass through memory between the vector and the scalar loop, so that neither waits for the other.
constexpr std::size_t run_bytes = 1024;

void copy_on_target(BitField field, const std::byte* lanes, std::byte* digits) {
    const Rounds rounds(field.r);
    for (std::size_t at = 0; at < whole_blocks(field.count); at += 8 * vector_words)
        store_words(digits + at, hn::And(hn::ShiftRightSame(load_words(lanes + at), int(field.shift)), rounds.digits));
}

// Fields of one bit are a vector's mask.
using ByteTag = hn::CappedTag<std::uint8_t, block_bytes>;
constexpr std::size_t mask_lanes = hn::MaxLanes(ByteTag());

void gather_on_target(BitField field, const std::byte* lanes, std::byte* stream) {
    if (field.r == 1 && mask_lanes >= 8) {
        const auto bit = hn::Set(ByteTag(), 1U << field.shift);
        for (std::size_t at = 0; at < whole_blocks(field.count); at += mask_lanes) {
            const auto x = hn::LoadU(ByteTag(), reinterpret_cast<const std::uint8_t*>(lanes + at));
            hn::StoreMaskBits(ByteTag(), hn::TestBit(x, bit), reinterpret_cast<std::uint8_t*>(stream + at / 8));
        }
        return;
    }
    const Rounds rounds(field.r);
    alignas(block_bytes) std::array<std::byte, run_bytes> run;
    for (std::size_t done = 0; done < field.count; done += run_bytes) {
        const std::size_t bytes = std::min(run_bytes, whole_blocks(field.count) - done);
        for (std::size_t at = 0; at < bytes; at += 8 * vector_words) {
            const Words x = hn::ShiftRightSame(load_words(lanes + done + at), int(field.shift));
            store_words(run.data() + at, rounds.close(hn::And(x, rounds.digits)));
        }
        for (std::size_t at = 0; at < bytes; at += 8, stream += field.r) std::memcpy(stream, run.data() + at, 8);
    }
}

void scatter_on_target(BitField field, const std::byte* stream, std::byte* lanes) {
    if (field.r == 1 && mask_lanes >= 8) {
        const auto bit = hn::Set(ByteTag(), 1U << field.shift);
        for (std::size_t at = 0; at < whole_blocks(field.count); at += mask_lanes) {
            auto* const out = reinterpret_cast<std::uint8_t*>(lanes + at);
            const auto ones = hn::LoadMaskBits(ByteTag(), reinterpret_cast<const std::uint8_t*>(stream + at / 8));
            hn::StoreU(hn::Or(hn::LoadU(ByteTag(), out), hn::IfThenElseZero(ones, bit)), ByteTag(), out);
        }
        return;
    }
    const Rounds rounds(field.r);
    alignas(block_bytes) std::array<std::byte, run_bytes> run;
    for (std::size_t done = 0; done < field.count; done += run_bytes) {
        const std::size_t bytes = std::min(run_bytes, whole_blocks(field.count) - done);
        for (std::size_t at = 0; at < bytes; at += 8, stream += field.r) std::memcpy(run.data() + at, stream, 8);
        for (std::size_t at = 0; at < bytes; at += 8 * vector_words) {
            const Words digits = hn::ShiftLeftSame(rounds.open(load_words(run.data() + at)), int(field.shift));
            store_words(lanes + done + at, hn::Or(load_words(lanes + done + at), digits));
        }
    }
}

template <std::size_t WordsPerDraw>
HWY_INLINE void draw_words(BitField field, unsigned fields, Rng& rng, std::byte* lanes) {
    const hn::CappedTag<std::uint64_t, WordsPerDraw> d;
    constexpr std::size_t step = hn::MaxLanes(d);
    alignas(block_bytes) std::array<std::uint64_t, WordsPerDraw> offsets{};
    for (std::size_t i = 0; i < WordsPerDraw; ++i) offsets[i] = i * field.r;
    const auto mask = hn::Set(d, in_every_lane((1U << field.r) - 1, 1));
    Rng local = rng;  // stores to bytes could alias the caller's, which would keep it out of registers
    for (; fields > 0; --fields, field.shift += field.r) {
        for (std::size_t at = 0; at < field.count;) {
            const auto draw = hn::Set(d, local.next());
            for (std::size_t i = 0; i < WordsPerDraw; i += step, at += 8 * step) {
                auto* out = reinterpret_cast<std::uint64_t*>(lanes + at);
                const auto digits = hn::And(draw >> hn::Load(d, &offsets[i]), mask);
                hn::StoreU(hn::Or(hn::LoadU(d, out), hn::ShiftLeftSame(digits, int(field.shift))), d, out);
            }
        }
    }
    rng = local;
}

void draw_on_target(BitField field, unsigned fields, Rng& rng, std::byte* lanes) {
    if (field.r <= 2)
        return field.r == 1 ? draw_words<8>(field, fields, rng, lanes) : draw_words<4>(field, fields, rng, lanes);
    field.r <= 4 ? draw_words<2>(field, fields, rng, lanes) : draw_words<1>(field, fields, rng, lanes);
}

}  // namespace lrpcsim::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lrpcsim::detail {

HWY_EXPORT(copy_on_target);
HWY_EXPORT(gather_on_target);
HWY_EXPORT(scatter_on_target);
HWY_EXPORT(draw_on_target);

void copy_fields(const BitField& field, const std::byte* lanes, std::byte* digits) {
    HWY_DYNAMIC_DISPATCH(copy_on_target)(field, lanes, digits);
}

void gather_fields(const BitField& field, const std::byte* lanes, std::byte* stream) {
    HWY_DYNAMIC_DISPATCH(gather_on_target)(field, lanes, stream);
}

void scatter_fields(const BitField& field, const std::byte* stream, std::byte* lanes) {
    HWY_DYNAMIC_DISPATCH(scatter_on_target)(field, stream, lanes);
}

void draw_fields(const BitField& field, unsigned fields, Rng& rng, std::byte* lanes) {
    HWY_DYNAMIC_DISPATCH(draw_on_target)(field, fields, rng, lanes);
}

}  // namespace lrpcsim::detail
#endif
