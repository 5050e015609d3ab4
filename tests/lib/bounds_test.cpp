#include "lrpcsim/bounds.hpp"

#include <cmath>

#include <gtest/gtest.h>

namespace lrpcsim {
namespace {

TEST(Bounds, AreThePapersFirstExampleWithItsMisprintCorrected) {
    const CodeParameters example{2, 2, 4, 101, 101, 40, 2};
    EXPECT_EQ(t_max(example), 30U);
    for (const auto& [t, exponent] : {std::pair{30, -6}, {25, -46}, {24, -54}, {18, -102}}) {
        EXPECT_NEAR(failure_bounds(example, t).simple.value_or(0), exponent, 1e-6);
        EXPECT_LT(failure_bounds(example, t).total.value_or(0), exponent);
    }
}

TEST(Bounds, MatchTheFormulasWrittenOutByHand) {
    const Log2Bounds bounds = failure_bounds({}, 1);
    const double product = 0.75 * (0x1p-38 + 0x1p-19);
    const double syndrome = 1 - (1 - 0x1p-12) * (1 - 0x1p-11);
    const double intersection = 0.875 * (0x1p-36 + 0x1p-18);
    EXPECT_NEAR(bounds.product.value_or(0), std::log2(product), 1e-12);
    EXPECT_NEAR(bounds.syndrome.value_or(0), std::log2(syndrome), 1e-12);
    EXPECT_NEAR(bounds.intersection.value_or(0), std::log2(intersection), 1e-12);
    EXPECT_NEAR(bounds.total.value_or(0), std::log2(product + syndrome + intersection), 1e-12);
    EXPECT_NEAR(bounds.simple.value_or(0), std::log2(4 * 0x1p-11 + 4 * 0x1p-18), 1e-12);
}

TEST(Bounds, StayRightBelowTheSmallestDouble) {
    const Log2Bounds bounds = failure_bounds({2, 1, 8, 1500, 256, 50, 2}, 1);
    EXPECT_NEAR(bounds.syndrome.value_or(0), -8 * 205 + std::log2(1 + 1.0 / 256), 1e-9);
}

TEST(Bounds, AreEmptyOutsideTheirTheorems) {
    EXPECT_TRUE(failure_bounds({}, 6).total);
    EXPECT_TRUE(failure_bounds({}, 7).product);
    EXPECT_FALSE(failure_bounds({}, 7).syndrome);
    EXPECT_FALSE(failure_bounds({}, 7).simple);
    EXPECT_FALSE(failure_bounds({}, 11).product);
}

}  // namespace
}  // namespace lrpcsim
