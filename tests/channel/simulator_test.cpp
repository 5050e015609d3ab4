#include <gtest/gtest.h>

#include "channel/network/graph.hpp"
#include "channel/planning/bounds.hpp"
#include "channel/simulation/simulate.hpp"
#include "tests/support/full_size.hpp"
#include "tests/support/networks.hpp"

namespace lrpcsim::channel {
namespace {

const CodeParameters binary{2, 1, 1, 43, 20, 8, 2};

Tally run(const Session& session, GenerationId generations, const OnRecord& on_record = {}) {
    Tally tally = simulate(session, random_content(session.scheme(), generations, 3), on_record);
    const auto least = std::ranges::min(tally.sinks, {}, &OutcomeCounts::delivered).delivered;
    EXPECT_LE(double(least) * session.scheme().data_bits() / tally.seconds,
              bound_bps(session.network(), session.make_links()));
    return tally;
}

// Of the min-cut, with headers counted as if they were data.
double efficiency(const Session& session, GenerationId generations = 150) {
    const Tally tally = run(session, generations);
    const double packets =
        double(tally.outcomes().delivered * session.scheme().size()) / double(session.sinks().size());
    return packets * session.packet_bits() / tally.seconds / min_cut_bps(session.network());
}

TEST(Simulator, TimeAndLatencyOnOneLinkAreExact) {
    const Session session = session_of(line(1), "uncoded", without_feedback(25));
    const Tally tally = run(session, 10);
    const double packet_seconds = (16 * 8 + (20 + 23) * 8) / 10e6;
    EXPECT_NEAR(tally.seconds, 250 * packet_seconds + 1e-5, 1e-12);
    EXPECT_NEAR(tally.latencies.mean(), 20 * packet_seconds + 1e-5, 1e-12);
    EXPECT_EQ(tally.links[0].sent, 250U);
}

TEST(Simulator, RelaysWasteNothingOnCleanLinksEvenOverTwoElements) {
    Network skewed = butterfly();
    skewed.links[3].delay = from_seconds(0.01);
    const Network crossing = network_of({{0, 1}, {0, 2}, {1, 3}, {2, 3}, {3, 4}, {3, 5}, {4, 6}, {5, 6}}, {6});
    const Network funnel = network_of({{0, 1}, {0, 2}, {1, 3}, {2, 3}, {3, 4}}, {4});
    for (const Network& network : {line(5), diamond(), butterfly(), skewed, crossing, funnel}) {
        const OutcomeCounts outcomes = run(session_of(network, "uncoded", without_feedback(20), binary), 50).outcomes();
        EXPECT_EQ(outcomes.delivered, 50 * network.sinks().size()) << network.links.size() << " links";
    }
}

TEST(Simulator, FillsTheMinCutWhereTheFlowHasACycle) {
    std::vector<std::pair<std::size_t, std::size_t>> ring;
    for (std::size_t i = 0; i < 7; ++i) ring.insert(ring.end(), {{i, (i + 1) % 7}, {(i + 1) % 7, i}});
    EXPECT_GT(efficiency(session_of(network_of(ring, {2, 3, 5}), "uncoded", with_feedback())), 0.95);
}

// Each of the (n choose k) sinks hears k of n relays.
TEST(Simulator, ReachesTheKnownRatesOfCombinationNetworks) {
    LRPCSIM_FULL_SIZE_ONLY();
    for (const auto& [n, k] : {std::pair{3U, 2}, {4U, 2}, {5U, 3}, {6U, 3}}) {
        std::vector<std::pair<std::size_t, std::size_t>> links;
        std::vector<std::size_t> sinks;
        for (std::size_t relay = 1; relay <= n; ++relay) links.emplace_back(0, relay);
        for (unsigned heard = 0; heard < 1U << n; ++heard) {
            if (std::popcount(heard) != k) continue;
            sinks.push_back(n + 1 + sinks.size());
            for (std::size_t relay = 1; relay <= n; ++relay) {
                if ((heard >> (relay - 1)) % 2 == 1) links.emplace_back(relay, sinks.back());
            }
        }
        const Network network = network_of(links, sinks);
        EXPECT_NEAR(k * efficiency(session_of(network, "multipath", with_feedback()), 60), double(n) / (n - k + 1),
                    0.03)
            << n;
        EXPECT_GT(efficiency(session_of(network, "uncoded", with_feedback(800), {2, 1, 8, 3, 72, 8, 2}), 60), 0.93)
            << n;
    }
}

TEST(Simulator, SeveralTreesFillTheMaxFlowToOneSinkAndThreeHalvesOfTheButterfly) {
    EXPECT_NEAR(efficiency(session_of(butterfly(), "multipath", with_feedback())), 0.75, 0.01);
    Network uneven = network_of({{0, 1}, {0, 2}, {1, 2}, {1, 3}, {2, 3}}, {3});
    uneven.links[1].rate_bps = 2e6;
    uneven.links[3].rate_bps = 3e6;
    EXPECT_GT(efficiency(session_of(uneven, "multipath", with_feedback())), 0.98);
}

TEST(Simulator, LinksThatRepeatGiveTheRateOfOneHopOnALongLine) {
    LRPCSIM_FULL_SIZE_ONLY();
    const Network network = line(8, {{{"loss", {0.1}}, {"retries", {6}}}});
    for (const char* kind : {"routing", "uncoded"})
        EXPECT_NEAR(efficiency(session_of(network, kind, with_feedback()), 400), 0.885, 0.02) << kind;
    const Tally once = run(
        session_of(line(1, {{{"corrupt", {0.5}}, {"detect", {1}}, {"retries", {1}}}}), "routing", without_feedback(20)),
        200);
    EXPECT_NEAR(double(once.links[0].sent) / 4000, 1.5, 0.04);
    EXPECT_NEAR(once.intact_symbols / 23 / 4000, 0.75, 0.03);
}

TEST(Simulator, LostAcknowledgementsCostPacketsAndNoData) {
    for (const char* kind : {"lrpc", "routing", "tagged"}) {
        Traffic deaf = with_feedback();
        deaf.ack_loss = 0.5;
        const Tally tally = run(session_of(line(2), kind, deaf), 50);
        EXPECT_EQ(tally.outcomes().delivered, 50U) << kind;
        EXPECT_GT(tally.links[0].sent, run(session_of(line(2), kind, with_feedback()), 50).links[0].sent + 20) << kind;
    }
}

TEST(Simulator, WithAChecksumACleanGenerationNeedsNoSparePacket) {
    for (const bool checksum : {false, true}) {
        const Tally tally = run(session_of(line(1), "lrpc", with_feedback(), {2, 2, 4, 23, 20, 8, 2}, checksum), 30);
        EXPECT_EQ(tally.links[0].sent, checksum ? 240U : 270U);
    }
}

TEST(Simulator, KeepsLongLinksBusy) {
    LRPCSIM_FULL_SIZE_ONLY();
    Network network = butterfly();
    for (LinkSpec& link : network.links) link.delay = from_seconds(0.002);
    EXPECT_GT(efficiency(session_of(network, "uncoded", with_feedback()), 1000), 0.95);
    Traffic narrow = with_feedback();
    narrow.window = 2;
    EXPECT_TRUE(run(session_of(network, "uncoded", narrow), 20).window_limited);
}

TEST(Simulator, OvertakenPacketsAreNotTakenForLost) {
    const Network network = line(3, {{{"jitter", {1e-3}}, {"loss", {1e-9}}}});
    EXPECT_GT(run(session_of(network, "uncoded", without_feedback(20)), 200).outcomes().delivered, 185U);
    EXPECT_GT(efficiency(session_of(network, "uncoded", with_feedback()), 600), 0.93);
}

TEST(Simulator, SpareLinksBeforeABottleneckCostNothing) {
    std::vector<std::pair<std::size_t, std::size_t>> links{{13, 14}};
    for (std::size_t relay = 1; relay <= 12; ++relay) links.insert(links.end(), {{0, relay}, {relay, 13}});
    EXPECT_GT(efficiency(session_of(network_of(links, {14}), "uncoded", with_feedback())), 0.95);
}

TEST(Simulator, ADeadLinkDoesNotStarveTheOtherSink) {
    Network network = network_of({{0, 1}, {0, 2}}, {1, 2});
    network.links[1].settings = {{{"loss", {1}}}};
    EXPECT_EQ(run(session_of(network, "uncoded", with_feedback(160)), 20).sinks[0].delivered, 20U);
}

TEST(Simulator, ALoneSenderKeepsItsGainInSharedAir) {
    Network network = diamond();
    network.links[2].settings = network.links[3].settings = {{{"snr_db", {14}}, {"gain", {3}}}};
    share_the_air(network, 3);
    EXPECT_EQ(
        run(session_of(network, "routing", without_feedback(20), {2, 2, 1, 21, 20, 8, 2}), 30).outcomes().delivered,
        30U);
}

TEST(Simulator, RoutingRepeatsOnlyWhatWasLost) {
    const Tally tally = run(session_of(line(2, {{{"loss", {0.2}}}}), "routing", with_feedback()), 500);
    EXPECT_EQ(tally.outcomes().delivered, 500U);
    EXPECT_NEAR(double(tally.links[0].sent) / 500, 20 / 0.64, 0.8);
}

TEST(Simulator, AChecksumLetsNoSpoiltDataThrough) {
    for (const char* kind : {"uncoded", "routing", "lrpc", "gabidulin", "tagged", "multipath"}) {
        for (const Traffic& traffic : {with_feedback(400), without_feedback(24)}) {
            const OutcomeCounts outcomes =
                run(session_of(butterfly({{{"corrupt", {0.01}}}}), kind, traffic, {2, 2, 2, 23, 16, 8, 2}, true, 4), 60)
                    .outcomes();
            EXPECT_EQ(outcomes.corrupted, 0U) << kind;
            EXPECT_EQ(outcomes.total(), 120U) << kind;
            EXPECT_GT(outcomes.delivered, traffic.feedback ? 117U : 15U) << kind;
        }
    }
}

TEST(Simulator, EndsWhenNothingGetsThrough) {
    for (const char* kind : {"lrpc", "uncoded", "routing"}) {
        const Tally tally = run(session_of(butterfly({{{"loss", {1}}}}), kind, with_feedback(50)), 5);
        EXPECT_EQ(tally.outcomes().failed, 10U);
        EXPECT_EQ(tally.links[0].sent + tally.links[1].sent, std::string(kind) == "routing" ? 500U : 250U);
    }
}

TEST(Simulator, GoesRoundAPathThatIsDown) {
    Network network = diamond();
    network.links[2].settings = {{{"outages", {0, 1000}}}};
    EXPECT_EQ(run(session_of(network, "uncoded", with_feedback()), 50).outcomes().delivered, 50U);
}

TEST(Simulator, TheTrueErrorNeverExceedsWhatWasInjected) {
    std::size_t with_deviations = 0;
    run(session_of(butterfly({{{"corrupt", {0.02}}, {"loss", {0.05}}, {"jitter", {1e-4}}}}), "lrpc",
                   without_feedback(56), binary),
        300, [&](const Record& record) {
            const std::size_t t = rank(record.error_profile.value_or(RankProfile{99}));
            EXPECT_LE(t, record.injections.size());
            EXPECT_LE(record.side_information.deviations, t);
            EXPECT_NE(record.outcome, Outcome::corrupted);
            with_deviations += record.side_information.deviations > 0 ? 1 : 0;
        });
    EXPECT_GT(with_deviations, 300U);
}

TEST(Simulator, SharedAirCarriesBothSendersAtOnce) {
    Network network = butterfly();
    network.links[2].settings = network.links[3].settings = {{{"snr_db", {40}}}};
    share_the_air(network, 3);
    const Tally tally = run(session_of(network, "uncoded", without_feedback(20), {2, 2, 1, 21, 20, 8, 2}), 30);
    EXPECT_EQ(tally.outcomes().delivered, 60U);
    EXPECT_LE(tally.links.back().sent, tally.links[2].sent + 1);  // the very first packet finds no partner
}

}  // namespace
}  // namespace lrpcsim::channel
