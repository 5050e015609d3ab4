#include "channel/generations/round_sizer.hpp"

#include <gtest/gtest.h>

namespace lrpcsim::channel {
namespace {

TEST(RoundSizer, AsksForWhatIsLackingWhereNothingIsLost) {
    const RoundSizer sizer(16, 1, 1, 1);
    EXPECT_EQ(sizer.round_size(0, 0, 16), 16U);
    EXPECT_EQ(sizer.round_size(1, 13, 3), 3U);
}

// If half arrive, 57 tokens waste 0.37 on average and 59 waste 0.65, where 1/64 of a generation is 0.5.
TEST(RoundSizer, SendsAheadForLossesAsFarAsLittleIsWasted) {
    EXPECT_NEAR(double(RoundSizer(32, 0.5, 1, 1).round_size(0, 0, 32)), 58, 1);
}

TEST(RoundSizer, SendsTheUsualNeedAtOnceAndForgetsOldNeeds) {
    RoundSizer sizer(16, 1, 1, 1);
    for (int i = 0; i < 500; ++i) sizer.learn_need(40);
    EXPECT_EQ(sizer.round_size(0, 0, 16), 40U);
    for (int i = 0; i < 64; ++i) sizer.learn_need(17);
    EXPECT_EQ(sizer.round_size(0, 0, 16), 17U);
}

TEST(RoundSizer, SendsLessAheadWhereLossesComeInBursts) {
    RoundSizer even(32, 0.75, 1, 1), bursty = even;
    for (int i = 0; i < 200; ++i) {
        even.learn_survival(true, 40, 30);
        bursty.learn_survival(true, 40, i % 2 == 0 ? 40 : 20);
    }
    EXPECT_GE(even.round_size(0, 0, 32), 39U);
    EXPECT_EQ(bursty.round_size(0, 0, 32), 32U);
}

}  // namespace
}  // namespace lrpcsim::channel
