// Z/p^r below 256 for 128 trials: a slice is a 16-bit lane for each. Included once a SIMD target.
#if defined(LRPCSIM_WORD_SLICES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef LRPCSIM_WORD_SLICES_INL
#undef LRPCSIM_WORD_SLICES_INL
#else
#define LRPCSIM_WORD_SLICES_INL
#endif

#include <algorithm>

#include <hwy/highway.h>

#include "lib/analysis/batch/slices.hpp"
#include "lib/ring/lanes.hpp"
#include "lrpcsim/matrix.hpp"

HWY_BEFORE_NAMESPACE();
namespace lrpcsim::detail::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

class WordSlices final : public SliceArithmetic {
  public:
    explicit WordSlices(const Ring& ring) : integers_(Ring::get(ring.p(), ring.r())) {
        trials = lanes;
        slice_bytes = bytes;
    }

    void randomize(std::byte* row, std::size_t count, Rng& rng) const override {
        const Matrix drawn = Matrix::random(integers_, 1, count * lanes, rng);
        const std::byte* from = drawn.row_data(0);
        for (std::size_t i = 0; i < count * lanes; ++i) store(row + 2 * i, std::to_integer<std::uint16_t>(from[i]));
    }

    void assign(std::byte* slice, std::uint32_t value, const TrialMask& where) const override {
        for (std::size_t part = 0; part < bytes; part += step) {
            put(slice + part, hn::IfThenElse(mask(where, part), hn::Set(D(), value), get(slice + part)));
        }
    }

    std::uint32_t value(const std::byte* slice, std::size_t trial) const override {
        return load<std::uint16_t>(slice + 2 * trial);
    }

    void add_multiple(std::byte* row, const std::byte* factor, const std::byte* other,
                      std::size_t count) const override {
        const Divisor modulus(integers_.characteristic());
        for (std::size_t part = 0; part < bytes; part += step) {
            const Words c = get(factor + part);
            for (std::size_t at = part; at < count * bytes; at += bytes) {
                put(row + at, modulus.remainder(hn::Add(get(row + at), hn::Mul(c, get(other + at)))));
            }
        }
    }

    void combine(std::byte* to, const std::byte* from, std::size_t stride, std::size_t count,
                 std::span<const Term> terms) const override {
        const Divisor modulus(integers_.characteristic());
        const std::size_t top = integers_.characteristic() - 1;
        const std::size_t terms_per_reduction = (0xffff - top) / (top * top);
        for (std::size_t i = 0; i < count; ++i, to += stride, from += stride) {
            for (std::size_t part = 0; part < bytes; part += together * step) {
                Words sums[together];
                for (Words& sum : sums) sum = hn::Zero(D());
                for (std::size_t first = 0; first < terms.size(); first += terms_per_reduction) {
                    for (const Term& term : terms.subspan(first, std::min(terms_per_reduction, terms.size() - first))) {
                        const Words c = hn::Set(D(), term.factor);
                        for (std::size_t v = 0; v < together; ++v) {
                            sums[v] = hn::Add(sums[v], hn::Mul(c, get(from + term.offset + part + v * step)));
                        }
                    }
                    for (Words& sum : sums) sum = modulus.remainder(sum);
                }
                for (std::size_t v = 0; v < together; ++v) put(to + part + v * step, sums[v]);
            }
        }
    }

    void divide(std::byte* row, std::size_t count, unsigned exponent, const TrialMask& where) const override {
        const Divisor divisor(integers_.p_to_the(exponent));
        for (std::size_t part = 0; part < bytes; part += step) {
            const auto chosen = mask(where, part);
            for (std::size_t at = part; at < count * bytes; at += bytes) {
                put(row + at, hn::IfThenElse(chosen, divisor.small_quotient(get(row + at)), get(row + at)));
            }
        }
    }

    void copy(std::byte* row, const std::byte* other, std::size_t count, const TrialMask& where) const override {
        for (std::size_t part = 0; part < bytes; part += step) {
            const auto chosen = mask(where, part);
            if (hn::AllFalse(D(), chosen)) continue;
            for (std::size_t at = part; at < count * bytes; at += bytes)
                put(row + at, hn::IfThenElse(chosen, get(other + at), get(row + at)));
        }
    }

    void pick(std::byte* slice, const std::byte* row, std::span<const TrialMask> columns) const override {
        for (std::size_t part = 0; part < bytes; part += step) {
            Words picked = hn::Zero(D());
            for (std::size_t j = 0; j < columns.size(); ++j)
                picked = hn::IfThenElse(mask(columns[j], part), get(row + j * bytes + part), picked);
            put(slice + part, picked);
        }
    }

    TrialMask indivisible(const std::byte* row, std::size_t count, unsigned exponent) const override {
        const Divisor divisor(integers_.p_to_the(exponent));
        TrialMask found;
        for (std::size_t part = 0; part < bytes; part += step) {
            Words any = hn::Zero(D());
            for (std::size_t at = part; at < count * bytes; at += bytes) {
                any =
                    hn::Or(any, hn::Xor(get(row + at), hn::Mul(divisor.small_quotient(get(row + at)), divisor.value)));
            }
            std::uint64_t bits = 0;
            hn::StoreMaskBits(D(), hn::Ne(any, hn::Zero(D())), reinterpret_cast<std::uint8_t*>(&bits));
            found.words[part / 2 / 64] |= bits << part / 2 % 64;
        }
        return found;
    }

  private:
    using D = hn::CappedTag<std::uint16_t, 32>;
    using Words = hn::Vec<D>;
    static constexpr std::size_t lanes = 128;
    static constexpr std::size_t bytes = 2 * lanes;
    static constexpr std::size_t step = 2 * hn::MaxLanes(D());
    static constexpr std::size_t together = 4;

    // Division by multiplying with a reciprocal.
    struct Divisor {
        HWY_INLINE explicit Divisor(std::uint32_t divisor)
            : value(hn::Set(D(), divisor)),
              below(hn::Set(D(), 0xffff / divisor)),
              above(hn::Set(D(), 0xffff / divisor + 1)) {}
        // Exact for x below 256.
        HWY_INLINE Words small_quotient(Words x) const { return hn::MulHigh(x, above); }
        HWY_INLINE Words remainder(Words x) const {
            const Words nearly = hn::Sub(x, hn::Mul(hn::MulHigh(x, below), value));
            return hn::Min(nearly, hn::Sub(nearly, value));
        }
        Words value, below, above;
    };

    HWY_INLINE static Words get(const std::byte* at) {
        return hn::Load(D(), reinterpret_cast<const std::uint16_t*>(at));
    }
    HWY_INLINE static void put(std::byte* at, Words words) {
        hn::Store(words, D(), reinterpret_cast<std::uint16_t*>(at));
    }
    HWY_INLINE static hn::Mask<D> mask(const TrialMask& where, std::size_t part) {
        const std::uint64_t bits = where.words[part / 2 / 64] >> part / 2 % 64;
        return hn::LoadMaskBits(D(), reinterpret_cast<const std::uint8_t*>(&bits));
    }

    const Ring& integers_;
};

}  // namespace lrpcsim::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
