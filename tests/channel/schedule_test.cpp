// What the schedule must reach, on random meshes and against closed forms.
#include <boost/math/distributions/binomial.hpp>
#include <gtest/gtest.h>

#include "channel/planning/bounds.hpp"
#include "channel/simulation/simulate.hpp"
#include "tests/support/full_size.hpp"
#include "tests/support/networks.hpp"

namespace lrpcsim::channel {
namespace {

#ifdef LRPCSIM_SANITIZED
constexpr std::uint64_t meshes = 1;
#else
constexpr std::uint64_t meshes = 12;
#endif
constexpr GenerationId batches = 4000;

// Packets of 1400 bytes, in generations of 16.
Session mixing_on(const Network& network, const Traffic& traffic = with_feedback(), const std::string& kind = "lrpc") {
    return session_of(network, kind, traffic, {2, 2, 4, 37, kind == "lrpc" ? 32U : 16U, 16, 2}, true, 38);
}

// From the deliveries of the middle generations, so that filling and draining the network do not count.
double steady_bps(const Session& session, GenerationId generations = 600) {
    const GenerationId first = generations / 6, last = generations - first;
    Time start = 0, end = 0;
    double delivered = 0;
    simulate(session, random_content(session.scheme(), generations, 3), [&](const Record& record) {
        const GenerationId id = record.decision.generation;
        if (id == first) start = *record.started;
        if (id == last) end = *record.started;
        delivered += id >= first && id < last && record.outcome == Outcome::delivered ? 1 : 0;
    });
    return delivered / double(session.sinks().size()) * session.scheme().data_bits() / to_seconds(end - start);
}

double share_of_bound(const Session& session) {
    return steady_bps(session) / bound_bps(session.network(), session.make_links());
}

TEST(Schedule, ACleanMeshGivesAllButTheHeaders) {
    for (std::uint64_t seed = 1; seed <= meshes; ++seed) {
        const double share = share_of_bound(mixing_on(mesh(seed)));
        EXPECT_GT(share, 0.94) << seed;
        EXPECT_LT(share, 0.97) << seed;
    }
}

TEST(Schedule, AMeshWithSomeLossAndDamageGivesAboutNineTenths) {
    LRPCSIM_FULL_SIZE_ONLY();
    double sum = 0;
    for (std::uint64_t seed = 1; seed <= meshes; ++seed) {
        const double share = share_of_bound(mixing_on(mesh(seed, {{{"loss", {0.02}}, {"corrupt", {0.002}}}})));
        EXPECT_GT(share, 0.85) << seed;
        sum += share;
    }
    EXPECT_GT(sum / meshes, 0.895);
}

TEST(Schedule, AFasterOrAnAddedLinkCostsNothing) {
    LRPCSIM_FULL_SIZE_ONLY();
    for (std::uint64_t seed = 1; seed <= meshes; ++seed) {
        Rng rng(seed);
        const Network network = mesh(seed);
        Network faster = network, wider = network;
        const Session first = mixing_on(network);
        const std::vector<Route::Hop>& hops =
            first.first_plan().routes[rng.below(first.first_plan().routes.size())].hops;
        faster.links[hops[rng.below(hops.size())].link].rate_bps *= seed % 2 == 0 ? 1.1 : 2;
        wider.links.push_back({0, 1 + rng.below(network.nodes.size() - 1), 5e6, from_seconds(0.004)});
        for (const bool feedback : {true, false}) {
            // A default budget is for each sink, so it grows where the source's links serve different ones.
            const auto goodput_on = [&](const Network& one) {
                Traffic traffic{.feedback = feedback, .packets = feedback ? 200U : 20U};
                traffic.default_packets = traffic.packets;
                traffic.packets = std::size_t(std::round(
                    double(traffic.packets) * mixing_on(one, traffic, "uncoded").first_plan().budget_growth(feedback)));
                return steady_bps(mixing_on(one, traffic, "uncoded"), 180);
            };
            const double before = goodput_on(network);
            EXPECT_GT(goodput_on(faster), 0.975 * before) << seed << ' ' << feedback;
            EXPECT_GT(goodput_on(wider), 0.975 * before) << seed << ' ' << feedback;
        }
    }
}

// Over a large field, a generation arrives just if every link delivers that many of its packets.
TEST(Schedule, WithoutFeedbackALineIsBatchRecoding) {
    LRPCSIM_FULL_SIZE_ONLY();
    for (const std::size_t size : {20, 22, 24}) {
        const Session session =
            session_of(line(4, {{{"loss", {0.2}}}}), "uncoded", without_feedback(32), {2, 1, 8, 3, size, 8, 2});
        const Tally tally = simulate(session, random_content(session.scheme(), batches, 3));
        const double chance = std::pow(cdf(complement(boost::math::binomial(32, 0.8), size - 1)), 4);
        EXPECT_NEAR(double(tally.outcomes().delivered) / batches, chance,
                    4 * std::sqrt(chance * (1 - chance) / batches));
        for (const LinkCounts& link : tally.links) EXPECT_NEAR(double(link.sent) / batches, 32, 0.01);
    }
}

TEST(Schedule, BurstsDoNotPutMixingBehindRouting) {
    LRPCSIM_FULL_SIZE_ONLY();
    const Network network = line(3, {{{"burst.enter", {0.01}}, {"burst.leave", {0.1}}}});
    const auto packets_a_second = [&](const std::string& kind) {
        const Session session = mixing_on(network, with_feedback(400), kind);
        return steady_bps(session, batches / 2) / session.scheme().data_bits() * session.packet_bits();
    };
    EXPECT_GT(packets_a_second("uncoded"), 0.97 * packets_a_second("routing"));
}

}  // namespace
}  // namespace lrpcsim::channel
