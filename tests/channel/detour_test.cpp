// More network never hurts.
#include <gtest/gtest.h>

#include "channel/simulation/simulate.hpp"
#include "tests/support/full_size.hpp"
#include "tests/support/networks.hpp"

namespace lrpcsim::channel {
namespace {

constexpr int networks_with_detours = 40;

const std::vector<std::string> kinds{"lrpc", "uncoded", "tagged", "routing", "multipath"};

Session session_on(const Network& network, const std::string& kind, const Traffic& traffic = with_feedback()) {
    return session_of(network, kind, traffic, {2, 2, 4, 23, 20, 8, 2}, false, 24);
}

// Generations a second.
double rate_of(const Session& session, GenerationId generations = 300) {
    const Tally tally = simulate(session, random_content(session.scheme(), generations, 3), {});
    return double(tally.outcomes().delivered) / tally.seconds;
}

// A way from one node to another through a new relay, which is bad in one of several ways.
Network with_detour(Network network, std::size_t from, std::size_t to, std::size_t flaw) {
    LinkSpec link{from, network.nodes.size(), 10e6, from_seconds(1e-5)};
    network.nodes.push_back({"detour"});
    network.links.push_back({link.to, to, link.rate_bps, link.delay});
    const std::vector<LinkSettings> flaws{{},
                                          {{{"loss", {0.5}}}},
                                          {{{"loss", {1}}}},
                                          {{{"corrupt", {0.3}}}},
                                          {{{"symbol_error", {0.002}}}},
                                          {{{"outages", {0, 1000}}}}};
    if (flaw < flaws.size()) link.settings = flaws[flaw];
    if (flaw == 6) link.rate_bps = 1e5;
    if (flaw == 7) link.delay = from_seconds(0.003);
    network.links.push_back(link);
    return network;
}
constexpr std::size_t flaws = 8;

TEST(Detour, NoneHurtsALineWhetherOrNotItRaisesTheMinCut) {
    LRPCSIM_FULL_SIZE_ONLY();
    for (const std::string& kind : kinds) {
        for (const Traffic& traffic : {with_feedback(), without_feedback(22)}) {
            const double plain = rate_of(session_on(line(2), kind, traffic), 150);
            for (std::size_t flaw = 0; flaw<2 * flaws; flaw += networks_with_detours> 2 ? 1 : 7) {
                const Network network = with_detour(line(2), 0, 1 + flaw / flaws, flaw % flaws);
                EXPECT_GT(rate_of(session_on(network, kind, traffic), 150), 0.95 * plain)
                    << kind << ' ' << flaw << ' ' << traffic.feedback;
            }
        }
    }
}

TEST(Detour, NoneHurtsARandomNetwork) {
    LRPCSIM_FULL_SIZE_ONLY();
    Rng rng(15);
    for (int trial = 0; trial < networks_with_detours; ++trial) {
        const std::size_t nodes = 4 + rng.below(4);
        std::vector<std::pair<std::size_t, std::size_t>> links;
        for (std::size_t node = 1; node < nodes; ++node) links.emplace_back(rng.below(node), node);
        for (int extra = 0; extra < 3; ++extra) {
            const std::size_t receiver = 1 + rng.below(nodes - 1);
            links.emplace_back(rng.below(nodes - 1), receiver);
        }
        Network network = network_of(links, {nodes - 1, nodes - 1 - rng.below(2)});
        for (LinkSpec& link : network.links) {
            link.rate_bps = 5e6 * double(1 + rng.below(3));
            link.settings = {{{"loss", {0.01 * double(rng.below(3))}}}};
        }
        const std::size_t from = rng.below(nodes - 1), to = 1 + rng.below(nodes - 1), flaw = rng.below(flaws);
        for (const std::string& kind : kinds) {
            // The noise of the two runs is below 1%.
            EXPECT_GT(rate_of(session_on(with_detour(network, from, to, flaw), kind)),
                      0.94 * rate_of(session_on(network, kind)))
                << kind << ' ' << trial;
        }
    }
}

// Each sink needs both of the source's streams, and a relay that mixed them for no reason would lose rank.
TEST(Detour, AChordDoesNotHurtARingOverTwoElements) {
    std::vector<std::pair<std::size_t, std::size_t>> links;
    for (std::size_t i = 0; i < 6; ++i) links.insert(links.end(), {{i, (i + 1) % 6}, {(i + 1) % 6, i}});
    const auto rate = [&] {
        return rate_of(
            session_of(network_of(links, {1, 3, 5}), "uncoded", with_feedback(), {2, 1, 1, 43, 20, 8, 2}, false, 24));
    };
    const double plain = rate();
    links.insert(links.end(), {{2, 5}, {5, 2}});
    EXPECT_GT(rate(), 0.99 * plain);
}

TEST(Detour, NoSinkIsStarvedForTheSakeOfAnother) {
    Network network = network_of({{0, 1}, {0, 2}, {2, 1}}, {1, 2});
    network.links[0].rate_bps = 5e6;
    network.links[2].settings = {{{"corrupt", {0.2}}}};
    EXPECT_FALSE(session_on(network, "uncoded").first_plan().links[2].used);
}

TEST(Detour, TreesSendMoreOverAWideLinkThatLoses) {
    Network network = line(2);
    network.links[0].rate_bps = 1e8;
    network.links[0].settings = {{{"loss", {0.5}}}};
    for (const std::string kind : {"routing", "multipath"})
        EXPECT_GT(rate_of(session_on(network, kind, with_feedback(400))), 0.85 * rate_of(session_on(line(2), kind)))
            << kind;
}

TEST(Detour, ASparePathTakesOverAfterTheDelayAndAPathThatComesBackIsUsedAgain) {
    for (const std::string& kind : kinds) {
        Network network = with_detour(line(2), 0, 1, 0);
        network.links[0].settings = {{{"outages", {0.1, 1000}}}};
        network.replan_delay = from_seconds(0.01);
        const Session session = session_on(network, kind);
        EXPECT_TRUE(session.timetable().at(from_seconds(0.109)).links[0].used) << kind;
        EXPECT_FALSE(session.timetable().at(from_seconds(0.111)).links[0].used) << kind;
        EXPECT_GT(rate_of(session), 0.96 * rate_of(session_on(line(2), kind))) << kind;
    }
    Network network = diamond();
    network.links[2].settings = {{{"outages", {0, 1}}}};
    const Session session = session_on(network, "lrpc");
    EXPECT_EQ(session.timetable().at(0).routes.size(), 1U);
    EXPECT_EQ(session.timetable().changes()[1].time, from_seconds(1.05));
    EXPECT_EQ(session.timetable().at(from_seconds(1.05)).routes.size(), 2U);
}

TEST(Detour, BadLinksAreUsedOnRequestAndAFaultyNodeIsNoReasonToGiveUpCapacity) {
    Network dirty = diamond(), polluted = diamond();
    dirty.links[2].settings = polluted.nodes[1].pollution = {{{"corrupt", {0.3}}}};
    EXPECT_FALSE(session_on(dirty, "uncoded").first_plan().links[2].used);
    EXPECT_TRUE(session_on(dirty, "lrpc").first_plan().links[2].used);
    EXPECT_TRUE(session_on(polluted, "uncoded").first_plan().links[2].used);
    Traffic on_all_links = with_feedback();
    on_all_links.plan_options.avoids_bad_links = false;
    EXPECT_TRUE(session_on(dirty, "uncoded", on_all_links).first_plan().links[2].used);
}

}  // namespace
}  // namespace lrpcsim::channel
