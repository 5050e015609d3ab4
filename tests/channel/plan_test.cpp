#include "channel/planning/plan.hpp"

#include <set>

#include <gtest/gtest.h>

#include "channel/planning/bounds.hpp"
#include "tests/support/networks.hpp"

namespace lrpcsim::channel {
namespace {

Plan plan_of(const Network& network, const std::string& kind, const Traffic& traffic = with_feedback()) {
    return session_of(network, kind, traffic).first_plan();
}

// The nodes of each route, as digits.
std::set<std::string> paths_of(const Network& network, const Plan& plan) {
    std::set<std::string> paths;
    for (const Route& route : plan.routes) {
        std::string path = "0";
        for (const Route::Hop& hop : route.hops) path += std::to_string(network.links[hop.link].to);
        paths.insert(path);
    }
    return paths;
}

TEST(Plan, MixingFillsEveryLinkOfTheButterfly) {
    const Plan plan = plan_of(butterfly(), "uncoded");
    for (const LinkPlan& link : plan.links) EXPECT_DOUBLE_EQ(link.rate_bps, 10e6);
    EXPECT_EQ(paths_of(butterfly(), plan), (std::set<std::string>{"015", "02345", "026", "01346"}));
    EXPECT_EQ(plan.links[4].sinks, 2U);
}

TEST(Plan, TheRoundTripAllowsForTheSlowerPartner) {
    Network network = butterfly();
    network.links[3].delay += from_seconds(0.01);
    network.links[8].delay += from_seconds(0.01);
    EXPECT_GT(plan_of(network, "uncoded").round_trip, from_seconds(0.02));
}

TEST(Plan, TheSourceMakesUpForLossAndKeepsToTheBottleneck) {
    Network network = line(2);
    network.links[0].settings = {{{"loss", {0.2}}}};
    network.links[1].rate_bps = 4e6;
    const Plan plan = plan_of(network, "uncoded");
    EXPECT_NEAR(plan.links[0].rate_bps, 5e6, 1);
    EXPECT_NEAR(plan.delivered_bps, 4e6, 1);
}

TEST(Plan, ALongLossyLineSlowsItsSourceToMakeRoomForRepairs) {
    const LinkSettings lossy{{{"loss", {0.2}}}};
    const Plan one = plan_of(line(1, lossy), "uncoded"), eight = plan_of(line(8, lossy), "uncoded");
    EXPECT_FALSE(one.links[0].repairs);
    EXPECT_NEAR(one.source_bps, 10e6, 1);
    EXPECT_TRUE(eight.links[7].repairs);
    EXPECT_LT(eight.source_bps, 9.5e6);
    EXPECT_GT(eight.delivered_bps, 6e6);
}

TEST(Plan, TokensThatDoNotFitTheHeaderArePaidFor) {
    const auto token_bytes = [](std::size_t sinks) {
        Network network = line(1);
        network.nodes[1].role = Role::relay;
        for (std::size_t i = 0; i < sinks; ++i) {
            network.links.push_back({1, network.nodes.size(), 10e6, 0});
            network.nodes.push_back({"", Role::sink});
        }
        const Session session = session_of(network, "uncoded", with_feedback());
        EXPECT_EQ(session.packet_bits(), double(8 * (16 + 20 + 23 + session.token_bytes())));
        return session.token_bytes();
    };
    EXPECT_EQ(token_bytes(64), 0U);
    EXPECT_EQ(token_bytes(80), 2U);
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

TEST(Plan, RoutingSendsEachPacketDownATree) {
    Network network = butterfly();
    network.links[6].rate_bps = 9e6;
    network.links[4].rate_bps = 1e6;
    const Plan plan = plan_of(network, "routing");
    EXPECT_EQ(std::ranges::count(plan.links, true, &LinkPlan::used), 4);
    EXPECT_EQ(paths_of(network, plan), (std::set<std::string>{"015", "026"}));
    EXPECT_DOUBLE_EQ(plan.source_bps, 9e6);
}

}  // namespace
}  // namespace lrpcsim::channel
