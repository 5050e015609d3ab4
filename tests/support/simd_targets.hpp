#pragma once

#include <functional>

#include <gtest/gtest.h>

#include "lib/ring/simd.hpp"

namespace lrpcsim {

// Runs the body once on each SIMD target of this machine, the scalar one included.
inline void on_every_simd_target(const std::function<void()>& body) {
    static const std::vector<std::string> targets = detail::simd_targets();
    for (const std::string& target : targets) {
        SCOPED_TRACE(target);
        ASSERT_TRUE(detail::use_simd_target(target));
        ASSERT_EQ(detail::simd_targets().front(), target);
        body();
    }
    detail::use_simd_target(targets.front());
}

}  // namespace lrpcsim
