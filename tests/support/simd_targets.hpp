#pragma once

#include <functional>

#include <gtest/gtest.h>
#include <hwy/targets.h>

namespace lrpcsim {

// Runs the body once on each SIMD target of this machine, the scalar one included.
inline void on_every_simd_target(const std::function<void()>& body) {
    for (const auto target : hwy::SupportedAndGeneratedTargets()) {
        SCOPED_TRACE(hwy::TargetName(target));
        hwy::SetSupportedTargetsForTest(target);
        body();
    }
    hwy::SetSupportedTargetsForTest(0);
}

}  // namespace lrpcsim
