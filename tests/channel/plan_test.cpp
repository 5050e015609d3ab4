#include "channel/planning/plan.hpp"

#include <gtest/gtest.h>

#include "channel/planning/bounds.hpp"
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

TEST(Plan, RoutingTakesTheTreeThatDeliversMostAndThenTheQuickest) {
    Network network = network_of({{0, 1}, {1, 2}, {0, 2}}, {2});
    const auto goes_direct = [&] { return plan_of(network, "routing").links[2].used; };
    EXPECT_TRUE(goes_direct());
    network.links[2].rate_bps = 9e6;
    EXPECT_FALSE(goes_direct());
    network.links[0].settings = network.links[1].settings = {{{"corrupt", {0.06}}}};
    EXPECT_TRUE(goes_direct());
}

TEST(Plan, TheBoundHasItsClosedForms) {
    const auto bound_of = [](const Network& network) {
        return bound_bps(network, session_of(network, "uncoded", with_feedback()).make_links());
    };
    EXPECT_NEAR(bound_of(butterfly({{{"loss", {0.1}}, {"corrupt", {0.2}}, {"retries", {3}}}})), 20e6 * 0.9 * 0.8, 1);
    EXPECT_NEAR(bound_of(line(3, {{{"corrupt", {0.2}}, {"valuation", {1}}}})), 9e6, 1);
    EXPECT_NEAR(bound_of(line(1, {{{"symbol_error", {0.5}}}})), 10e6 * (1 - (1 + 0.5 * std::log2(255)) / 8), 1);
    EXPECT_NEAR(bound_of(line(1, {{{"rank_error.profile", {2}}}})), 10e6, 1);
    Network polluted = line(2);
    polluted.nodes[1].pollution = {{{"corrupt", {0.3}}}};
    EXPECT_NEAR(bound_of(polluted), 7e6, 1);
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
