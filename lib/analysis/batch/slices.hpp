#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>

#include "lrpcsim/random.hpp"
#include "lrpcsim/ring.hpp"

// Arithmetic in Z/p^r for many trials at once. A slice holds one number for each trial.
namespace lrpcsim::detail {

// One bit for each trial. The bits past the last trial mean nothing.
struct alignas(64) TrialMask {
    std::array<std::uint64_t, 8> words{};

    static TrialMask first(std::size_t count) {
        TrialMask mask;
        for (std::size_t i = 0; i < count / 64; ++i) mask.words[i] = ~std::uint64_t{0};
        if (count % 64 != 0) mask.words[count / 64] = (std::uint64_t{1} << count % 64) - 1;
        return mask;
    }
    bool test(std::size_t trial) const { return (words[trial / 64] >> trial % 64) % 2 == 1; }
    bool any() const {
        std::uint64_t all = 0;
        for (const std::uint64_t word : words) all |= word;
        return all != 0;
    }
    std::size_t count() const {
        std::size_t total = 0;
        for (const std::uint64_t word : words) total += std::popcount(word);
        return total;
    }
    TrialMask& operator|=(const TrialMask& other) {
        for (std::size_t i = 0; i < words.size(); ++i) words[i] |= other.words[i];
        return *this;
    }
    TrialMask& operator&=(const TrialMask& other) {
        for (std::size_t i = 0; i < words.size(); ++i) words[i] &= other.words[i];
        return *this;
    }
    TrialMask& operator-=(const TrialMask& other) {
        for (std::size_t i = 0; i < words.size(); ++i) words[i] &= ~other.words[i];
        return *this;
    }
    friend TrialMask operator|(const TrialMask& a, const TrialMask& b) { return TrialMask(a) |= b; }
    friend TrialMask operator&(const TrialMask& a, const TrialMask& b) { return TrialMask(a) &= b; }
    friend TrialMask operator-(const TrialMask& a, const TrialMask& b) { return TrialMask(a) -= b; }
};

// A constant times the slice at an offset.
struct Term {
    std::uint32_t offset;
    std::uint32_t factor;
};

// `count` is a number of slices, which lie side by side unless a stride is given. The number of trials and the
// values drawn depend on the ring alone, so results are the same on every SIMD target.
class SliceArithmetic {
  public:
    virtual ~SliceArithmetic() = default;

    std::size_t trials = 0;
    std::size_t slice_bytes = 0;
    bool binary_terms = false;  // combine() takes only powers of two as factors, in rising order

    virtual void randomize(std::byte* row, std::size_t count, Rng& rng) const = 0;
    virtual void assign(std::byte* slice, std::uint32_t value, const TrialMask& where) const = 0;
    virtual std::uint32_t value(const std::byte* slice, std::size_t trial) const = 0;

    // row += factor·other
    virtual void add_multiple(std::byte* row, const std::byte* factor, const std::byte* other,
                              std::size_t count) const = 0;
    // to[i] = Σ term.factor·(from[i] moved by term.offset)
    virtual void combine(std::byte* to, const std::byte* from, std::size_t stride, std::size_t count,
                         std::span<const Term> terms) const = 0;
    // Rounds down.
    virtual void divide(std::byte* row, std::size_t count, unsigned exponent, const TrialMask& where) const = 0;
    virtual void copy(std::byte* row, const std::byte* other, std::size_t count, const TrialMask& where) const = 0;
    // Each trial's entry in the one column whose mask holds it, or zero.
    virtual void pick(std::byte* slice, const std::byte* row, std::span<const TrialMask> columns) const = 0;
    // The trials in which p^exponent does not divide the whole row.
    virtual TrialMask indivisible(const std::byte* row, std::size_t count, unsigned exponent) const = 0;
};

// Bit planes for p^r = 2, 4, 8 or 16, and 16-bit lanes for other p^r below 256. Null beyond that.
std::unique_ptr<const SliceArithmetic> make_slice_arithmetic(const Ring& ring);

}  // namespace lrpcsim::detail
