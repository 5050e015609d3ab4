#pragma once

#include <string>
#include <vector>

namespace lrpcsim::detail {

// Highway's names for the targets that the kernels may use, the one in use first.
std::vector<std::string> simd_targets();
// Rules out all others, and returns whether this machine has it. Call it while no other thread computes.
bool use_simd_target(const std::string& name);

}  // namespace lrpcsim::detail
