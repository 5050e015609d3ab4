#include "channel/generations/relay.hpp"

#include <gtest/gtest.h>

#include "channel/generations/repair.hpp"
#include "lrpcsim/linear_algebra.hpp"
#include "tests/support/networks.hpp"

namespace lrpcsim::channel {
namespace {

const CodeParameters over_gf2{2, 1, 1, 43, 20, 8, 2};

// A packet with this row, as it is after the link over which a route comes to a node.
TokenPacket arrival(const Session& session, std::size_t link, std::size_t sink, Matrix row,
                    GenerationId generation = 0) {
    for (std::uint32_t id = 0;; ++id) {
        const Route& route = session.timetable().route(id);
        const auto hop = std::ranges::find(route.hops, link, &Route::Hop::link);
        if (route.sink == sink && hop != route.hops.end())
            return {{generation}, std::move(row), {}, {{id, id, std::uint16_t(hop + 1 - route.hops.begin()), 1, 20}}};
    }
}

std::vector<TokenPacket> drain(Relay& relay, Time now) {
    std::vector<TokenPacket> sent;
    while (const auto key = relay.oldest_ready(0, now)) sent.push_back(relay.send(0, *key));
    return sent;
}

TEST(Relay, APacketCarriesATokenOfEachSinkAndMixesOnlyWhatBroughtThem) {
    const Session session = session_of(butterfly(), "uncoded", with_feedback(), over_gf2);
    const Matrix rows = Matrix::identity(Ring::get(2, 1), 5);
    Relay relay(session, 3);
    EXPECT_EQ(relay.ready_at(0), never);
    for (std::size_t i = 0; i < 5; ++i) relay.receive(arrival(session, i < 3 ? 2 : 3, i < 3 ? 1 : 0, rows.row(i)), 0);
    const std::vector<TokenPacket> sent = drain(relay, 0);
    ASSERT_EQ(sent.size(), 3U);
    EXPECT_EQ(sent[0].symbols, rows.row(0) + rows.row(3));
    EXPECT_EQ(sent[1].symbols, rows.row(1) + rows.row(4));
    EXPECT_EQ(sent[2].symbols, rows.row(2));
    EXPECT_EQ(std::pair(sent[0].tokens.size(), sent[2].tokens.size()), std::pair(2UL, 1UL));
    EXPECT_EQ(relay.ready_at(0), never);
}

TEST(Relay, SendsTheOldestGenerationFirstAndNeverMixesTwo) {
    const Session session = session_of(butterfly(), "uncoded", with_feedback(), over_gf2);
    const Matrix rows = Matrix::identity(Ring::get(2, 1), 2);
    Relay relay(session, 3);
    relay.receive(arrival(session, 2, 1, rows.row(0), 7), 0);
    relay.receive(arrival(session, 3, 0, rows.row(1), 6), 0);
    const std::vector<TokenPacket> sent = drain(relay, 0);
    ASSERT_EQ(sent.size(), 2U);
    EXPECT_EQ(std::pair(sent[0].header.generation, sent[1].header.generation), std::pair(6U, 7U));
}

// Over two elements, many repair packets are dependent.
TEST(Repair, TheTokensThatCrossALinkAreExactlyTheRankThatDoes) {
    const Session session = session_of(line(2, {{{"loss", {0.3}}}}), "uncoded", without_feedback(20), over_gf2);
    const Matrix rows = Matrix::identity(Ring::get(2, 1), 12);
    Relay relay(session, 1);
    RepairReceiver receiver(session);
    Rng rng(2);
    std::size_t repaired = 0;
    for (GenerationId generation = 0; generation < 200; ++generation) {
        for (std::size_t i = 0; i < rows.rows(); ++i) relay.receive(arrival(session, 0, 0, rows.row(i), generation), 0);
        std::vector<TokenPacket> sent = drain(relay, longest_run);
        EXPECT_EQ(sent.size(), 20U);
        Matrix heard = rows.row_range(0, 0), passed_on = heard;
        for (TokenPacket& packet : sent) {
            if (rng.chance(0.3)) continue;
            receiver.receive(packet.header, packet.tokens);
            heard.append_rows(packet.symbols);
            if (!packet.tokens.empty()) passed_on.append_rows(packet.symbols);
            repaired += packet.header.repair > 0 ? packet.tokens.size() : 0;
        }
        EXPECT_EQ(free_rank(passed_on), passed_on.rows());
        EXPECT_EQ(free_rank(heard), passed_on.rows());
    }
    EXPECT_GT(repaired, 400U);
}

}  // namespace
}  // namespace lrpcsim::channel
