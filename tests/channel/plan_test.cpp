#include "channel/planning/plan.hpp"

#include <gtest/gtest.h>

#include "tests/support/networks.hpp"

namespace lrpcsim::channel {
namespace {

Plan plan_of(const Network& network, const std::string& kind, const Traffic& traffic = with_feedback()) {
    return session_of(network, kind, traffic).plan();
}

TEST(Plan, MixingFillsEveryLinkOfTheButterfly) {
    const Plan plan = plan_of(butterfly(), "uncoded");
    for (const LinkPlan& link : plan.links) EXPECT_DOUBLE_EQ(link.rate_bps, 10e6);
    ASSERT_EQ(plan.streams.size(), 2U);
    ASSERT_EQ(plan.links[4].feeds.size(), 2U);
    EXPECT_DOUBLE_EQ(plan.links[4].feeds[0].credit, 0.5);
}

TEST(Plan, APathThatIsAheadWaitsForTheOneThatItMeets) {
    Network network = butterfly();
    network.links[3].delay += from_seconds(0.01);
    const Plan plan = plan_of(network, "uncoded");
    EXPECT_EQ(plan.links[4].feeds[0].hold, from_seconds(0.01));
    EXPECT_EQ(plan.links[4].feeds[1].hold, 0);
    EXPECT_GT(plan.round_trip, from_seconds(0.01));
}

TEST(Plan, TheSourceMakesUpForLossAndKeepsToTheBottleneck) {
    Network network = line(2);
    network.links[0].settings = {{{"loss", {0.2}}}};
    network.links[1].rate_bps = 4e6;
    const Plan plan = plan_of(network, "uncoded");
    EXPECT_NEAR(plan.links[0].rate_bps, 5e6, 1);
    EXPECT_NEAR(plan.source_overhead, 1.25, 1e-6);
}

TEST(Plan, RoutingSendsOneStreamDownATree) {
    Network network = butterfly();
    network.links[6].rate_bps = 9e6;
    network.links[4].rate_bps = 1e6;
    const Plan plan = plan_of(network, "routing");
    EXPECT_EQ(std::ranges::count(plan.links, true, &LinkPlan::used), 4);
    ASSERT_EQ(plan.streams.size(), 1U);
    EXPECT_EQ(plan.streams[0].outputs.size(), 2U);
    EXPECT_DOUBLE_EQ(plan.streams[0].rate_bps, 9e6);
}

}  // namespace
}  // namespace lrpcsim::channel
