#include <gtest/gtest.h>

#include "channel/simulation/simulate.hpp"
#include "tests/support/networks.hpp"
#include "tests/support/rings.hpp"

namespace lrpcsim::channel {
namespace {

Tally run(const Network& network, const CodeParameters& code, const Keys& keys, GenerationId generations,
          const OnRecord& on_record = {}) {
    const Session session = session_of(network, "tagged", with_feedback(), code, false, 1, keys);
    return simulate(session, random_content(session.scheme(), generations, 1), on_record);
}

TEST(Tagged, DeliversOverEveryRingUnderErrorsOfEveryValuation) {
    for (const Ring* ring : assorted_rings()) {
        for (const char* verify : {"sink", "relays"}) {
            const LinkSettings errors{
                {{"corrupt", {0.03}}, {"symbol_error", {5e-4}}, {"valuation", {double(ring->r() - 1)}}}};
            const Tally tally = run(butterfly(errors), {ring->p(), ring->r(), ring->s(), 11, 6, 3, 2},
                                    {{"traffic.verify", verify}}, 10);
            EXPECT_EQ(tally.outcomes().delivered, 20U) << ring->name() << ' ' << verify;
        }
    }
}

TEST(Tagged, ASinkNeedsOnePacketForEachError) {
    run(line(2, {{{"corrupt", {0.1}}}}), {251, 1, 1, 11, 8, 4, 2}, {}, 60, [](const Record& record) {
        EXPECT_LE(record.decision.packets, 8 + record.injections.size() + 1);
        EXPECT_GE(record.decision.packets, 8 + rank(record.error_profile.value_or(RankProfile{99})));
    });
}

TEST(Tagged, RelaysThatVerifyStopDamageFromSpreading) {
    Network network = line(3);
    network.links[0].settings = {{{"corrupt", {0.3}}}};
    run(network, {2, 2, 4, 11, 8, 4, 2}, {{"traffic.verify", "relays"}}, 30, [](const Record& record) {
        EXPECT_EQ(record.outcome, Outcome::delivered);
        EXPECT_EQ(record.error_profile, RankProfile(2));
    });
}

TEST(Tagged, ATagWithNoRoomForErrorsStartsOverAndIsNeverWrong) {
    const Network network = line(2, {{{"corrupt", {0.75}}}});
    const Tally tally = run(network, {2, 2, 4, 11, 8, 4, 2}, {{"traffic.tag_bytes", 8U}}, 40);
    EXPECT_EQ(tally.outcomes().corrupted, 0U);
    EXPECT_GT(tally.reasons.at("short_tag"), 5U);
    EXPECT_THROW(run(network, {2, 2, 4, 11, 8, 4, 2}, {{"traffic.tag_bytes", 7U}}, 1), ParameterError);
}

}  // namespace
}  // namespace lrpcsim::channel
