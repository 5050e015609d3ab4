#pragma once

#include <cmath>
#include <cstdint>
#include <limits>

namespace lrpcsim::channel {

// Picoseconds since the start of a run.
using Time = std::int64_t;

inline constexpr Time never = std::numeric_limits<Time>::max();
// About 26 days. Any few times below this can be added without overflow.
inline constexpr Time longest_run = Time{1} << 61;

inline Time from_seconds(double seconds) {
    return std::llround(std::fmin(seconds * 1e12, double(longest_run)));
}

inline double to_seconds(Time time) {
    return static_cast<double>(time) / 1e12;
}

}  // namespace lrpcsim::channel
