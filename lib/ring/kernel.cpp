#include "lib/ring/kernel.hpp"

#include <algorithm>
#include <bit>

#include "lib/ring/lanes.hpp"
#include "lrpcsim/detail/work.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "lib/ring/kernel.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "lib/ring/lane_arithmetic-inl.hpp"
#include "lib/ring/packed_arithmetic-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace lrpcsim::detail::HWY_NAMESPACE {

#if HWY_TARGET == HWY_SCALAR

void multiply_packed(const LaneModulus& modulus, const LaneProduct& job) {
    const unsigned low = modulus.bits_below(modulus.value / 2), top = modulus.bits_below(modulus.value) - low;
    const auto add = [&](unsigned x, unsigned y) { return ((x & low) + (y & low)) ^ ((x ^ y) & top); };
    for (std::ptrdiff_t i = 0; i < std::ptrdiff_t(job.rows); ++i) {
        for (std::size_t offset = 0; offset < job.bytes; ++offset) {
            unsigned sum = 0;
            for (std::ptrdiff_t k = 0; k < std::ptrdiff_t(job.inner); ++k) {
                const auto& times = modulus.nibble_products[load_lane(job.a + i * job.a_stride + k * job.a_step, 1)];
                const unsigned x = load_lane(job.b + k * job.b_stride + offset, 1);
                sum = add(sum, add(times.low[x % 16], times.high[x / 16]));
            }
            if (job.mode == Mode::subtract) sum = add(~sum, modulus.digit_ones);
            std::byte* out = job.c + i * job.c_stride + offset;
            store_lane(out, 1, add(sum, job.mode == Mode::assign ? 0 : load_lane(out, 1)));
        }
    }
}

// Plain arithmetic: the fallback, and the reference that the tests hold the other targets to.
void multiply_on_target(const LaneModulus& modulus, const LaneProduct& job) {
    if (modulus.packed()) return multiply_packed(modulus, job);
    const std::size_t width = modulus.lane_bytes;
    const std::uint64_t q = modulus.value;
    for (std::ptrdiff_t i = 0; i < std::ptrdiff_t(job.rows); ++i) {
        for (std::size_t offset = 0; offset < job.bytes; offset += width) {
            __uint128_t total = 0;
            for (std::ptrdiff_t k = 0; k < std::ptrdiff_t(job.inner); ++k) {
                const std::uint64_t term = std::uint64_t{load_lane(job.a + i * job.a_stride + k * job.a_step, width)} *
                                           load_lane(job.b + k * job.b_stride + offset, width);
                total += term;
            }
            const auto sum = static_cast<std::uint64_t>(total % q);
            std::byte* out = job.c + i * job.c_stride + offset;
            const std::uint64_t before = job.mode == Mode::assign ? 0 : load_lane(out, width);
            store_lane(out, width, (before + (job.mode == Mode::subtract ? q - sum : sum)) % q);
        }
    }
}

#else

// Adds the next Terms terms to each sum, and moves a and b on.
template <int Terms, int Rows, int Vectors, class Arithmetic>
HWY_INLINE void add_terms(const Arithmetic& lanes, const LaneProduct& job, const std::byte*& a, const std::byte*& b,
                          typename Arithmetic::Sum (&sums)[Rows][Vectors]) {
    using Lane = typename Arithmetic::Lane;
    typename Arithmetic::Operand operands[Vectors];
    for (int v = 0; v < Vectors; ++v) {
        const auto term = [&](int k) HWY_ATTR {
            const std::byte* row = b + k * job.b_stride + v * Arithmetic::vector_bytes;
            return lanes.operand(hn::LoadU(typename Arithmetic::Tag(), reinterpret_cast<const Lane*>(row)));
        };
        operands[v] = term(0);
        if constexpr (Terms > 1) {
            for (int k = 1; k < Terms; ++k) operands[v] = lanes.beside(operands[v], term(k), k);
        }
    }
    for (int i = 0; i < Rows; ++i) {
        std::uint32_t factors = load<Lane>(a + i * job.a_stride);
        for (int k = 1; k < Terms; ++k) factors += load<Lane>(a + i * job.a_stride + k * job.a_step) << (k * 4 / Terms);
        const auto factor = lanes.factor(factors);
        for (int v = 0; v < Vectors; ++v) lanes.accumulate(sums[i][v], factor, operands[v]);
    }
    a += Terms * job.a_step;
    b += Terms * job.b_stride;
}

// Rows × Vectors sums stay in registers while the inner index runs.
template <int Rows, int Vectors, class Arithmetic>
HWY_INLINE void multiply_tile(const Arithmetic& lanes, const LaneProduct& job, std::ptrdiff_t row, std::size_t offset) {
    using Lane = typename Arithmetic::Lane;
    const typename Arithmetic::Tag d;
    constexpr std::size_t step = Arithmetic::vector_bytes;
    constexpr std::size_t at_once = Arithmetic::terms_at_once;
    typename Arithmetic::Sum sums[Rows][Vectors];
    for (auto& line : sums) {
        for (auto& sum : line) sum = lanes.zero();
    }
    const std::byte* a = job.a + row * job.a_stride;
    const std::byte* b = job.b + offset;
    std::size_t left = job.inner;
    if constexpr (at_once > 1) {
        for (; left >= at_once; left -= at_once) add_terms<at_once>(lanes, job, a, b, sums);
    }
    while (left > 0) {
        std::size_t terms = Arithmetic::wraps ? left : std::min(left, lanes.terms_per_reduction);
        for (left -= terms; terms > 0; --terms) add_terms<1>(lanes, job, a, b, sums);
        if constexpr (!Arithmetic::wraps) {
            for (auto& line : sums) {
                for (auto& sum : line) lanes.reduce(sum);
            }
        }
    }
#pragma GCC unroll 4
    for (int i = 0; i < Rows; ++i) {
#pragma GCC unroll 4
        for (int v = 0; v < Vectors; ++v) {
            auto* out = reinterpret_cast<Lane*>(job.c + (row + i) * job.c_stride + offset + v * step);
            hn::StoreU(merge(lanes, job.mode, lanes.finish(sums[i][v]), out), d, out);
        }
    }
}

template <int Rows, int Vectors, class Arithmetic>
HWY_INLINE void multiply_band(const Arithmetic& lanes, const LaneProduct& job, std::size_t first, std::size_t last) {
    constexpr std::size_t step = Arithmetic::vector_bytes;
    std::size_t offset = 0;
    // Columns outermost: a narrow strip of B stays in the first-level cache for every row.
    for (; offset + Vectors * step <= job.bytes; offset += Vectors * step) {
        for (std::size_t row = first; row < last; row += Rows) multiply_tile<Rows, Vectors>(lanes, job, row, offset);
    }
    for (; offset < job.bytes; offset += step) {
        for (std::size_t row = first; row < last; row += Rows) multiply_tile<Rows, 1>(lanes, job, row, offset);
    }
}

// One vector of `Rows` rows of C, from operands that are ready. `a` points at the first row's first factor.
template <int Rows, class Arithmetic>
HWY_INLINE void multiply_ready(const Arithmetic& lanes, const LaneProduct& job, Mode mode, const std::byte* a,
                               const typename Arithmetic::Operand* operands, std::size_t terms, std::byte* c) {
    using Lane = typename Arithmetic::Lane;
    typename Arithmetic::Sum sums[Rows];
    for (auto& sum : sums) sum = lanes.zero();
    for (std::size_t k = 0; k < terms; ++k) {
        const typename Arithmetic::Operand operand{operands[k].low, operands[k].high};
#pragma GCC unroll 4
        for (int i = 0; i < Rows; ++i)
            lanes.accumulate(sums[i], lanes.factor(load<Lane>(a + i * job.a_stride)), operand);
        a += job.a_step;
    }
#pragma GCC unroll 4
    for (int i = 0; i < Rows; ++i) {
        auto* out = reinterpret_cast<Lane*>(c + i * job.c_stride);
        hn::StoreU(merge(lanes, mode, lanes.finish(sums[i]), out), typename Arithmetic::Tag(), out);
    }
}

// Each vector of B is made into an operand once, for all the rows.
template <class Arithmetic>
HWY_INLINE void multiply_sharing_operands(const Arithmetic& lanes, const LaneProduct& job) {
    static_assert(Arithmetic::wraps && Arithmetic::terms_at_once == 1);
    constexpr std::size_t most_terms = 160;  // which stay in the first-level cache
    typename Arithmetic::Operand operands[most_terms];
    for (std::size_t offset = 0; offset < job.bytes; offset += Arithmetic::vector_bytes) {
        Mode mode = job.mode;
        for (std::size_t first = 0; first < job.inner; first += most_terms) {
            const std::size_t terms = std::min(most_terms, job.inner - first);
            const std::byte* b = job.b + std::ptrdiff_t(first) * job.b_stride + offset;
            for (std::size_t k = 0; k < terms; ++k) {
                const ByteVector x = hn::LoadU(ByteTag(), reinterpret_cast<const std::uint8_t*>(b));
                operands[k].low = lanes.low_bits(x);
                operands[k].high = lanes.top_bits(x);
                b += job.b_stride;
            }
            const std::byte* a = job.a + std::ptrdiff_t(first) * job.a_step;
            std::byte* c = job.c + offset;
            std::size_t left = job.rows;
            for (; left >= 4; left -= 4, a += 4 * job.a_stride, c += 4 * job.c_stride)
                multiply_ready<4>(lanes, job, mode, a, operands, terms, c);
            if (left == 3) multiply_ready<3>(lanes, job, mode, a, operands, terms, c);
            if (left == 2) multiply_ready<2>(lanes, job, mode, a, operands, terms, c);
            if (left == 1) multiply_ready<1>(lanes, job, mode, a, operands, terms, c);
            mode = mode == Mode::assign ? Mode::add : mode;
        }
    }
}

template <class Arithmetic>
HWY_NOINLINE void multiply_with(const LaneModulus& modulus, const LaneProduct& product) {
    LaneProduct job = product;  // a copy, which the stores to C cannot alias
    const Arithmetic lanes(modulus);
    constexpr std::size_t step = Arithmetic::vector_bytes;
    if (job.used_bytes < job.bytes) job.bytes = (job.used_bytes + step - 1) / step * step;
    for (std::size_t offset = job.bytes; offset < product.bytes && job.mode == Mode::assign; offset += step) {
        for (std::ptrdiff_t row = 0; row < std::ptrdiff_t(job.rows); ++row)
            std::memset(job.c + row * job.c_stride + offset, 0, step);
    }
    if constexpr (Arithmetic::has_costly_operands) {
        multiply_sharing_operands(lanes, job);
    } else {
        const std::size_t tiled_rows = job.rows / 4 * 4;
        if (tiled_rows > 0) multiply_band<4, Arithmetic::vectors_beside_four_rows>(lanes, job, 0, tiled_rows);
        if (tiled_rows < job.rows) multiply_band<1, 4>(lanes, job, tiled_rows, job.rows);
    }
}

void multiply_packed(const LaneModulus& modulus, const LaneProduct& job) {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
    if (modulus.value <= 4 && __builtin_cpu_supports("gfni"))
        return modulus.value == 2 ? multiply_with<AffineBits>(modulus, job) : multiply_with<AffinePairs>(modulus, job);
#endif
    if (modulus.value == 2) return multiply_with<PackedBits>(modulus, job);
    if (modulus.value != 4) return multiply_with<PackedHalves>(modulus, job);
    // Splitting an operand pays only if several rows use it.
    job.rows > 1 && job.inner > 0 ? multiply_with<SplitPairs>(modulus, job) : multiply_with<PackedPairs>(modulus, job);
}

void multiply_on_target(const LaneModulus& modulus, const LaneProduct& job) {
    if (modulus.packed()) {
        multiply_packed(modulus, job);
    } else if (modulus.value == 2 || modulus.value == 4) {
        modulus.value == 2 ? multiply_with<Tabled<true, 4> >(modulus, job)
                           : multiply_with<Tabled<true, 2> >(modulus, job);
    } else if (modulus.value <= LaneModulus::largest_tabled) {
        modulus.power_of_two ? multiply_with<Tabled<true> >(modulus, job) : multiply_with<Tabled<false> >(modulus, job);
    } else if (modulus.lane_bytes == 1) {
        modulus.power_of_two ? multiply_with<Bytes<true> >(modulus, job) : multiply_with<Bytes<false> >(modulus, job);
    } else if (modulus.lane_bytes == 2) {
        modulus.power_of_two ? multiply_with<Wrapping<std::uint16_t> >(modulus, job)
                             : multiply_with<Floating<std::uint16_t> >(modulus, job);
    } else {
        modulus.power_of_two ? multiply_with<Wrapping<std::uint32_t> >(modulus, job)
                             : multiply_with<Floating<std::uint32_t> >(modulus, job);
    }
}

#endif

}  // namespace lrpcsim::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lrpcsim::detail {

namespace {

// Four bits hold several digits mod 2 or 4, and then the product is their dot product.
std::uint8_t tabled_product(std::size_t c, std::size_t x, std::uint64_t modulus) {
    if (modulus != 2 && modulus != 4) return c * x % modulus;
    std::size_t sum = 0;
    for (; c > 0; c /= modulus, x /= modulus) sum += c * x;
    return sum % modulus;
}

}  // namespace

LaneModulus::LaneModulus(std::uint64_t modulus)
    : value(modulus),
      lane_bytes(modulus <= 0x100     ? 1
                 : modulus <= 0x10000 ? 2
                                      : 4),
      power_of_two(std::has_single_bit(modulus)) {
    if (modulus <= largest_tabled) {
        for (std::size_t x = 0; x < largest_tabled; ++x) {
            for (std::size_t c = 0; c < largest_tabled; ++c) times[c][x] = tabled_product(c, x, modulus);
            times_sixteen[x] = 16 * x % modulus;
        }
    }
    if (power_of_two) return;
    // A reduced sum is below twice the modulus.
    const std::uint64_t top = modulus - 1;
    if (modulus <= largest_tabled) {
        terms_per_reduction = (0xff - 2 * top) / top;
    } else if (lane_bytes == 1) {
        terms_per_reduction = (0xffff - 2 * modulus) / (top * top);
    } else {
        terms_per_reduction = ((std::uint64_t{1} << 52) - 2 * modulus) / (top * 0xffff);
    }
}

HWY_EXPORT(multiply_on_target);

namespace {

// A call costs about as much as multiplying this many bytes.
constexpr std::uint64_t bytes_for_a_call = 1024;
thread_local std::uint64_t bytes_multiplied = 0;

}  // namespace

std::uint64_t arithmetic_done() {
    return bytes_multiplied;
}

void multiply_lanes(const LaneModulus& modulus, const LaneProduct& product) {
    bytes_multiplied += bytes_for_a_call + product.rows * product.inner * product.bytes;
    HWY_DYNAMIC_DISPATCH(multiply_on_target)(modulus, product);
}

}  // namespace lrpcsim::detail
#endif
