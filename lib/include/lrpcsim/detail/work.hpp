#pragma once

#include <cstdint>

namespace lrpcsim::detail {

// The arithmetic that this thread has done so far: the bytes that the kernel has multiplied, and a fixed number for
// each call. Unlike a time, it is the same on every machine and SIMD target, so work can be limited repeatably.
std::uint64_t arithmetic_done();

}  // namespace lrpcsim::detail
