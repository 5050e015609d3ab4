#include "channel/planning/sharing.hpp"

#include <gtest/gtest.h>

#include "channel/network/graph.hpp"
#include "channel/network/unfolding.hpp"
#include "channel/planning/bounds.hpp"
#include "tests/support/networks.hpp"

namespace lrpcsim::channel {
namespace {

// The least, over every sink and every set of other sources, of what can flow from that set to it for each of them.
double by_every_set(const Network& network) {
    const std::vector<std::size_t> sources = network.sources();
    double least = HUGE_VAL;
    for (const std::size_t sink : network.sinks()) {
        for (unsigned set = 1; set < 1U << sources.size(); ++set) {
            Network single = network;
            for (NodeSpec& node : single.nodes) node = {};
            single.nodes[sink].role = Role::sink;
            single.nodes.push_back({"", Role::source});
            for (std::size_t i = 0; i < sources.size(); ++i) {
                if ((set >> i) % 2 == 1 && sources[i] != sink)
                    single.links.push_back({network.nodes.size(), sources[i], 1e12});
            }
            if (const std::size_t count = single.links.size() - network.links.size(); count > 0)
                least = std::min(least, min_cut_bps(single) / double(count));
        }
    }
    return least;
}

TEST(Sharing, TakesEverySetOfSourcesIntoAccount) {
    Rng rng(1);
    for (int trial = 0; trial < 40; ++trial) {
        Network network{std::vector<NodeSpec>(7)};
        for (std::size_t i = 0; i < 20; ++i) {
            const std::size_t from = i < 7 ? i : rng.below(7);
            network.links.push_back(
                {from, (from + 1 + (i < 7 ? 0 : rng.below(6))) % 7, 1e6 * double(1 + rng.below(9))});
        }
        for (const std::size_t source : {0, 2, 3, 5})
            network.nodes[source] = {.role = Role::source, .also_sink = rng.chance(0.4)};
        network.nodes[6].role = Role::sink;
        const auto sinks = double(network.sinks().size());
        const double lacking = (4 + 3 * (sinks - 1)) / sinks;
        EXPECT_NEAR(raw_cut_bps(unfold(network, Ring::get(2, 1))) / lacking / by_every_set(network), 1, 1e-5);
    }
}

Network radio_line(std::size_t hops, bool superpose) {
    Network network{std::vector<NodeSpec>(hops + 1)};
    for (std::size_t i = 0; i < hops; ++i) {
        for (const std::size_t back : {0, 1}) network.links.push_back({i + back, i + 1 - back, 0, 0, {{{"air", {1}}}}});
    }
    network.nodes.front().role = Role::source;
    network.nodes.back().role = Role::sink;
    network.air.superpose = superpose;
    return network;
}

TEST(Sharing, ALineOfRadiosUsesEveryThirdSlot) {
    for (const std::size_t hops : {1, 2, 3, 4, 9}) {
        const Network network = unfold(radio_line(hops, false), Ring::get(2, 1));
        const Session session = session_of(network, "uncoded", with_feedback(), {2, 1, 1, 43, 20, 8, 2});
        EXPECT_NEAR(session.first_plan().delivered_bps, 1e6 / double(std::min<std::size_t>(hops, 3)), 20) << hops;
        EXPECT_EQ(session.first_plan().status, SolverStatus::optimal);
    }
}

// Every other radio can talk at once, since each relay knows what its next hop sends and can subtract it.
TEST(Sharing, TheCutOfALineOfRadiosAllowsEverySecondSlot) {
    for (const std::size_t hops : {2, 3, 5, 6, 12})
        EXPECT_EQ(raw_cut_bps(unfold(radio_line(hops, true), Ring::get(2, 1))), 5e5) << hops;
    EXPECT_NEAR(raw_cut_bps(unfold(radio_line(4, false), Ring::get(2, 1))), 1e6 / 3, 1);
}

TEST(Simplex, SaysHowItEnded) {
    const Optimum optimum = maximize({{3, 5}, {{1, 0}, {0, 2}, {3, 2}}, {4, 12, 18}});
    EXPECT_EQ(optimum.status, SolverStatus::optimal);
    EXPECT_NEAR(optimum.amounts[0], 2, 1e-5);
    EXPECT_NEAR(optimum.amounts[1], 6, 1e-5);
    EXPECT_NEAR(optimum.prices[1], 1.5, 1e-5);
    EXPECT_EQ(maximize({{1, 1}, {{1, -1}}, {1}}).status, SolverStatus::unbounded);
}

TEST(Simplex, TheUnitsOfARowDoNotMatter) {
    const Optimum optimum = maximize({{3, 5}, {{1e-12, 0}, {0, 2e10}, {3, 2}}, {4e-12, 12e10, 18}});
    EXPECT_EQ(optimum.status, SolverStatus::optimal);
    EXPECT_NEAR(3 * optimum.amounts[0] + 5 * optimum.amounts[1], 36, 1e-4);
}

}  // namespace
}  // namespace lrpcsim::channel
