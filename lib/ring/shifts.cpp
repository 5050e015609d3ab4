#include "lib/ring/shifts.hpp"

#include "lrpcsim/detail/buffer.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "lib/ring/shifts.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace lrpcsim::detail::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

template <class Lane>
struct Column {
    using D = hn::CappedTag<Lane, block_bytes / sizeof(Lane)>;
    using Vector = hn::Vec<D>;
    static constexpr std::size_t bytes = hn::MaxLanes(D()) * sizeof(Lane);

    HWY_INLINE static Vector get(const std::byte* from) { return hn::LoadU(D(), reinterpret_cast<const Lane*>(from)); }
    HWY_INLINE static void put(std::byte* to, Vector x) { hn::StoreU(x, D(), reinterpret_cast<Lane*>(to)); }

    // Calls take(low, high) for each row. Each shift turns one more lane of every residue from low to high.
    template <class Take>
    HWY_INLINE static void walk(const LaneShifts& job, std::size_t offset, const Take& take) {
        const std::size_t used = offset < job.used_bytes ? std::min(job.used_bytes - offset, bytes) : 0;
        const Vector inside = hn::VecFromMask(D(), hn::FirstN(D(), used / sizeof(Lane)));
        const std::byte* starts = job.starts + job.residue_bytes + offset % job.residue_bytes;
        Vector is_low = inside;
        for (std::size_t j = 0; j < job.first; ++j, starts -= sizeof(Lane)) is_low = hn::AndNot(get(starts), is_low);
        const std::byte* from = job.rows + offset - job.first * sizeof(Lane);
        for (std::size_t j = 0; j < job.count; ++j, starts -= sizeof(Lane), from = from + job.stride - sizeof(Lane)) {
            take(hn::And(get(from), is_low), hn::And(get(from + job.residue_bytes), hn::Xor(is_low, inside)));
            is_low = hn::AndNot(get(starts), is_low);
        }
    }
};

template <class Lane>
HWY_INLINE void split_with(const LaneShifts job, std::size_t out_stride) {
    using C = Column<Lane>;
    for (std::size_t offset = 0; offset < whole_blocks(job.used_bytes); offset += C::bytes) {
        std::size_t at = offset;
        C::walk(job, offset, [&](typename C::Vector low, typename C::Vector high) HWY_ATTR {
            C::put(job.low + at, low);
            C::put(job.high + at, high);
            at += out_stride;
        });
    }
}

template <class Lane, class Add>
HWY_INLINE void sum_by(const LaneShifts job, const Add& add) {
    using C = Column<Lane>;
    for (std::size_t offset = 0; offset < job.used_bytes; offset += C::bytes) {
        auto lows = C::get(job.low + offset), highs = C::get(job.high + offset);
        C::walk(job, offset, [&](typename C::Vector low, typename C::Vector high) HWY_ATTR {
            lows = add(lows, low);
            highs = add(highs, high);
        });
        C::put(job.low + offset, lows);
        C::put(job.high + offset, highs);
    }
}

template <class Lane>
HWY_INLINE void sum_with(const LaneModulus& modulus, const LaneShifts& job) {
    const typename Column<Lane>::D d;
    using Vector = typename Column<Lane>::Vector;
    if (modulus.value == 2) return sum_by<Lane>(job, [](Vector a, Vector b) HWY_ATTR { return hn::Xor(a, b); });
    if (modulus.power_of_two && !modulus.packed()) {
        const Vector mask = hn::Set(d, static_cast<Lane>(modulus.value - 1));
        return sum_by<Lane>(job, [mask](Vector a, Vector b) HWY_ATTR { return hn::And(hn::Add(a, b), mask); });
    }
    if (modulus.value == 4) {
        // Without the carry out of each digit's top bit.
        const Vector ones = hn::Set(d, static_cast<Lane>(modulus.digit_ones));
        return sum_by<Lane>(job, [ones](Vector a, Vector b) HWY_ATTR {
            const Vector low = hn::And(b, ones);
            const Vector doubled = hn::Add(low, low);
            return hn::Xor(hn::Xor(a, b), hn::And(hn::Add(a, a), doubled));
        });
    }
    if (modulus.power_of_two) {
        // The top bit of each digit is worked out apart, so that no carry leaves the digit.
        const Vector tops = hn::Set(d, static_cast<Lane>(modulus.value / 2 * modulus.digit_ones));
        return sum_by<Lane>(job, [tops](Vector a, Vector b) HWY_ATTR {
            return hn::Xor(hn::Add(hn::AndNot(tops, a), hn::AndNot(tops, b)), hn::And(hn::Xor(a, b), tops));
        });
    }
    // Adding is subtracting the negative, which cannot overflow a lane.
    const Vector q = hn::Set(d, static_cast<Lane>(modulus.value));
    sum_by<Lane>(job, [q](Vector a, Vector b) HWY_ATTR {
        const Vector negative = hn::Sub(q, b);
        return hn::Add(hn::Sub(a, negative), hn::IfThenElseZero(hn::Lt(a, negative), q));
    });
}

void split_on_target(const LaneModulus& modulus, const LaneShifts& job, std::size_t out_stride) {
    if (modulus.lane_bytes == 1) return split_with<std::uint8_t>(job, out_stride);
    modulus.lane_bytes == 2 ? split_with<std::uint16_t>(job, out_stride) : split_with<std::uint32_t>(job, out_stride);
}

void sum_on_target(const LaneModulus& modulus, const LaneShifts& job) {
    if (modulus.lane_bytes == 1) return sum_with<std::uint8_t>(modulus, job);
    modulus.lane_bytes == 2 ? sum_with<std::uint16_t>(modulus, job) : sum_with<std::uint32_t>(modulus, job);
}

}  // namespace lrpcsim::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lrpcsim::detail {

HWY_EXPORT(split_on_target);
HWY_EXPORT(sum_on_target);

void split_shifts(const LaneModulus& modulus, const LaneShifts& shifts, std::size_t out_stride) {
    HWY_DYNAMIC_DISPATCH(split_on_target)(modulus, shifts, out_stride);
}

void sum_shifts(const LaneModulus& modulus, const LaneShifts& shifts) {
    HWY_DYNAMIC_DISPATCH(sum_on_target)(modulus, shifts);
}

}  // namespace lrpcsim::detail
#endif
