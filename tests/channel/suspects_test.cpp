#include "channel/session/suspects.hpp"

#include <gtest/gtest.h>

#include "tests/support/networks.hpp"

namespace lrpcsim::channel {
namespace {

TEST(SuspectCount, IsTheMostThatSoManyLiarsCouldHaveTouched) {
    SuspectCount count;
    for (const SuspectMarks marks : {0b001UL, 0b001UL, 0b011UL, 0b100UL, 0UL, 1UL << 63}) count.add(marks);
    EXPECT_EQ(count.most(1), 3U);
    EXPECT_EQ(count.most(2), 4U);
    EXPECT_EQ(count.most(9), 5U);  // one packet has no mark
}

// Three paths of 10, 10 and 30 Mbit/s, through the relays 1, 2 and 3.
TEST(Suspects, AreTheRelaysThatCarryNoMoreThanALiar) {
    for (const auto& [liar, suspects, share] : {std::tuple{1, 2U, 0.2}, {2, 2U, 0.2}, {3, 3U, 0.6}}) {
        Network network = network_of({{0, 1}, {0, 2}, {0, 3}, {1, 4}, {2, 4}, {3, 4}}, {4});
        for (const std::size_t link : {2, 5}) network.links[link].rate_bps = 3 * network.links[0].rate_bps;
        network.nodes[liar].attack = Attack::jam;
        const Session session = session_of(network, "uncoded", with_feedback());
        const Suspects found(network, session.first_plan());
        EXPECT_EQ(found.in_use, suspects);
        EXPECT_NE(found.marks[2 + liar], 0U);
        EXPECT_NEAR(found.planned_share(network, session.first_plan()), share, 1e-3);
    }
}

}  // namespace
}  // namespace lrpcsim::channel
