// Z/2^r for 512 trials: a slice is r planes of 512 bits, and arithmetic is logic. Included once a SIMD target.
#if defined(LRPCSIM_BIT_SLICES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef LRPCSIM_BIT_SLICES_INL
#undef LRPCSIM_BIT_SLICES_INL
#else
#define LRPCSIM_BIT_SLICES_INL
#endif

#include <hwy/highway.h>

#include "lib/analysis/batch/slices.hpp"
#include "lib/ring/lanes.hpp"

HWY_BEFORE_NAMESPACE();
namespace lrpcsim::detail::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

template <unsigned R>
class BitSlices final : public SliceArithmetic {
  public:
    BitSlices() {
        trials = 8 * plane_bytes;
        slice_bytes = bytes;
        binary_terms = true;
    }

    void randomize(std::byte* row, std::size_t count, Rng& rng) const override {
        Rng local = rng;
        for (std::size_t at = 0; at < count * bytes; at += 8) store(row + at, local.next());
        rng = local;
    }

    void assign(std::byte* slice, std::uint32_t value, const TrialMask& where) const override {
        for (std::size_t part = 0; part < plane_bytes; part += step) {
            Number number = get(slice + part);
            const Bits mask = plane(where, part);
            for (unsigned b = 0; b < R; ++b) {
                number.bits[b] =
                    (value >> b) % 2 == 1 ? hn::Or(mask, number.bits[b]) : hn::AndNot(mask, number.bits[b]);
            }
            put(slice + part, number);
        }
    }

    std::uint32_t value(const std::byte* slice, std::size_t trial) const override {
        std::uint32_t number = 0;
        for (unsigned b = 0; b < R; ++b)
            number |= (std::to_integer<unsigned>(slice[b * plane_bytes + trial / 8]) >> trial % 8 & 1) << b;
        return number;
    }

    void add_multiple(std::byte* row, const std::byte* factor, const std::byte* other,
                      std::size_t count) const override {
        for (std::size_t part = 0; part < plane_bytes; part += step) {
            const Number c = get(factor + part);
            for (std::size_t at = part; at < count * bytes; at += bytes) {
                Number sum = get(row + at);
                const Number x = get(other + at);
#pragma GCC unroll 4
                for (unsigned shift = 0; shift < R; ++shift) add(sum, masked(x, c.bits[shift]), shift);
                put(row + at, sum);
            }
        }
    }

    void combine(std::byte* to, const std::byte* from, std::size_t stride, std::size_t count,
                 std::span<const Term> terms) const override {
        for (std::size_t part = 0; part < plane_bytes; part += step) {
            std::size_t i = 0;
            for (; i + 4 <= count; i += 4)
                combine_some<4>(to + part + i * stride, from + part + i * stride, stride, terms);
            for (; i < count; ++i) combine_some<1>(to + part + i * stride, from + part + i * stride, stride, terms);
        }
    }

    void divide(std::byte* row, std::size_t count, unsigned exponent, const TrialMask& where) const override {
        for (std::size_t part = 0; part < plane_bytes; part += step) {
            const Bits mask = plane(where, part);
            for (std::size_t at = part; at < count * bytes; at += bytes) {
                for (unsigned b = 0; b < R; ++b) {
                    const Bits above = b + exponent < R ? plane(row + at, b + exponent) : hn::Zero(D());
                    hn::Store(choose(mask, above, plane(row + at, b)), D(), words(row + at + b * plane_bytes));
                }
            }
        }
    }

    void copy(std::byte* row, const std::byte* other, std::size_t count, const TrialMask& where) const override {
        for (std::size_t part = 0; part < plane_bytes; part += step) {
            const Bits mask = plane(where, part);
            for (std::size_t at = part; at < count * bytes; at += plane_bytes) {
                hn::Store(choose(mask, plane(other + at, 0), plane(row + at, 0)), D(), words(row + at));
            }
        }
    }

    void pick(std::byte* slice, const std::byte* row, std::span<const TrialMask> columns) const override {
        for (std::size_t part = 0; part < plane_bytes; part += step) {
            Number picked = zero();
            for (std::size_t j = 0; j < columns.size(); ++j) {
                const Number x = masked(get(row + j * bytes + part), plane(columns[j], part));
                for (unsigned b = 0; b < R; ++b) picked.bits[b] = hn::Or(picked.bits[b], x.bits[b]);
            }
            put(slice + part, picked);
        }
    }

    TrialMask indivisible(const std::byte* row, std::size_t count, unsigned exponent) const override {
        TrialMask found;
        for (std::size_t part = 0; part < plane_bytes; part += step) {
            Bits any = hn::Zero(D());
            for (unsigned b = 0; b < exponent; ++b) {
                for (std::size_t at = part; at < count * bytes; at += bytes) any = hn::Or(any, plane(row + at, b));
            }
            hn::Store(any, D(), found.words.data() + part / 8);
        }
        return found;
    }

  private:
    using D = hn::CappedTag<std::uint64_t, 8>;
    using Bits = hn::Vec<D>;
    struct Number {
        Bits bits[R];
    };
    static constexpr std::size_t plane_bytes = 64;
    static constexpr std::size_t bytes = R * plane_bytes;
    static constexpr std::size_t step = 8 * hn::MaxLanes(D());

    HWY_INLINE static std::uint64_t* words(std::byte* at) {
        return reinterpret_cast<std::uint64_t*>(at);
    }
    HWY_INLINE static Bits plane(const std::byte* slice, unsigned b) {
        return hn::Load(D(), reinterpret_cast<const std::uint64_t*>(slice + b * plane_bytes));
    }
    HWY_INLINE static Bits plane(const TrialMask& mask, std::size_t part) {
        return hn::Load(D(), mask.words.data() + part / 8);
    }
    HWY_INLINE static Bits choose(Bits mask, Bits yes, Bits no) {
        return hn::Or(hn::And(mask, yes), hn::AndNot(mask, no));
    }
    HWY_INLINE static Number zero() {
        Number number;
        for (Bits& bits : number.bits) bits = hn::Zero(D());
        return number;
    }
    HWY_INLINE static Number get(const std::byte* slice) {
        Number number;
        for (unsigned b = 0; b < R; ++b) number.bits[b] = plane(slice, b);
        return number;
    }
    HWY_INLINE static void put(std::byte* slice, const Number& number) {
        for (unsigned b = 0; b < R; ++b) hn::Store(number.bits[b], D(), words(slice + b * plane_bytes));
    }
    HWY_INLINE static Number masked(const Number& x, Bits mask) {
        Number number;
        for (unsigned b = 0; b < R; ++b) number.bits[b] = hn::And(x.bits[b], mask);
        return number;
    }
    // sum += x·2^shift, with a ripple carry.
    HWY_INLINE static void add(Number& sum, const Number& x, unsigned shift) {
        Bits carry = hn::Zero(D());
#pragma GCC unroll 4
        for (unsigned b = shift; b < R; ++b) {
            const Bits differ = hn::Xor(sum.bits[b], x.bits[b - shift]);
            const Bits next = hn::Or(hn::And(sum.bits[b], x.bits[b - shift]), hn::And(differ, carry));
            sum.bits[b] = hn::Xor(differ, carry);
            carry = next;
        }
    }

    template <int Count>
    HWY_INLINE static void combine_some(std::byte* to, const std::byte* from, std::size_t stride,
                                        std::span<const Term> terms) {
        Number sums[Count];
        for (Number& sum : sums) sum = zero();
        auto term = terms.begin();
#pragma GCC unroll 4
        for (unsigned shift = 0; shift < R; ++shift) {
            for (; term != terms.end() && term->factor == 1U << shift; ++term) {
                for (int i = 0; i < Count; ++i) add(sums[i], get(from + i * stride + term->offset), shift);
            }
        }
        for (int i = 0; i < Count; ++i) put(to + i * stride, sums[i]);
    }
};

}  // namespace lrpcsim::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
