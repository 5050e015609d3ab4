#include "channel/planning/pacer.hpp"

#include <gtest/gtest.h>

namespace lrpcsim::channel {
namespace {

TEST(Pacer, FollowsThePlanUntilItHasLearnt) {
    const Pacer pacer(16, 18, 2, 100);
    EXPECT_EQ(pacer.target_after(0, false), 18U);
    EXPECT_EQ(pacer.target_after(18, false), 20U);
    EXPECT_EQ(pacer.target_after(38, false), 48U);
}

TEST(Pacer, RisksFewPacketsTooManyUnlessThereIsTimeToSpare) {
    Pacer pacer(16, 16, 2, 100);
    for (const std::size_t need : {16, 18, 19, 23}) {
        for (int i = 0; i < (need == 16 ? 1 : 20); ++i) pacer.learn_need(need);
    }
    EXPECT_EQ(pacer.target_after(0, false), 18U);
    EXPECT_EQ(pacer.target_after(18, false), 20U);
    EXPECT_EQ(pacer.target_after(18, true), 23U);
}

TEST(Pacer, ForgetsOldNeeds) {
    Pacer pacer(16, 16, 1, 100);
    for (int i = 0; i < 1000; ++i) pacer.learn_need(i < 500 ? 40 : 17);
    EXPECT_EQ(pacer.target_after(0, false), 17U);
}

TEST(Pacer, WaitsForTheLongestRecentRoundTrip) {
    Pacer pacer(16, 16, 1, 100);
    pacer.learn_round_trip(50);
    EXPECT_EQ(pacer.patience(), 100);
    pacer.learn_round_trip(300);
    EXPECT_EQ(pacer.patience(), 300);
    for (int i = 0; i < 100; ++i) pacer.learn_round_trip(120);
    EXPECT_EQ(pacer.patience(), 120);
}

}  // namespace
}  // namespace lrpcsim::channel
