#include "lib/ring/simd.hpp"

#include <hwy/targets.h>

namespace lrpcsim::detail {

std::vector<std::string> simd_targets() {
    std::vector<std::string> names;
    for (const auto target : hwy::SupportedAndGeneratedTargets()) names.emplace_back(hwy::TargetName(target));
    return names;
}

bool use_simd_target(const std::string& name) {
    hwy::DisableTargets(0);
    for (const auto target : hwy::SupportedAndGeneratedTargets()) {
        if (name != hwy::TargetName(target)) continue;
        hwy::DisableTargets(~target);
        return true;
    }
    return false;
}

}  // namespace lrpcsim::detail
