#include <gtest/gtest.h>

#include "channel/generations/forwarding_queue.hpp"
#include "channel/generations/recoding_queue.hpp"
#include "channel/generations/repair.hpp"
#include "channel/generations/sink.hpp"
#include "lrpcsim/linear_algebra.hpp"
#include "tests/support/networks.hpp"
#include "tests/support/test_context.hpp"

namespace lrpcsim::channel {
namespace {

const CodeParameters over_gf2{2, 1, 1, 43, 20, 8, 2};

// A packet with this row, as it is after the link over which a route comes to a node.
TokenPacketPtr arrival(const Session& session, std::size_t link, std::size_t sink, Matrix row,
                       GenerationId generation = 0) {
    for (std::uint32_t id = 0;; ++id) {
        const Route& route = session.route(id);
        const auto hop = std::ranges::find(route.hops, link, &Route::Hop::link);
        if (route.sink != sink || hop == route.hops.end()) continue;
        auto packet = std::make_unique<TokenPacket>();
        packet->symbols = std::move(row);
        packet->last = {1, link};
        packet->header = {generation};
        packet->tokens = {{id, id, std::uint16_t(hop + 1 - route.hops.begin()), 1, 20}};
        return packet;
    }
}

// The scheme's queue for one link.
struct Queued {
    Queued(const Session& session, std::size_t link)
        : context(session.network().links[link].from, events),
          queue(session.scheme().queue_rule(session, context, link, rng)) {}

    std::vector<TokenPacket> drain(Time now) const {
        std::vector<TokenPacket> sent;
        for (Inputs inputs; const auto key = queue->peek(now);)
            sent.push_back(*as<TokenPacket>(queue->pop(*key, inputs)));
        return sent;
    }

    EventStream events;
    Rng rng{1};
    TestContext context;
    std::unique_ptr<Queue> queue;
};

TEST(RecodingQueue, APacketCarriesATokenOfEachSinkAndMixesOnlyWhatBroughtThem) {
    const Session session = session_of(butterfly(), "uncoded", with_feedback(), over_gf2);
    const Matrix rows = Matrix::identity(Ring::get(2, 1), 5);
    const Queued relay(session, 4);
    EXPECT_EQ(relay.queue->ready_at(), never);
    for (std::size_t i = 0; i < 5; ++i)
        relay.queue->push(arrival(session, i < 3 ? 2 : 3, i < 3 ? 1 : 0, rows.row(i)), 0);
    const std::vector<TokenPacket> sent = relay.drain(0);
    ASSERT_EQ(sent.size(), 3U);
    EXPECT_EQ(sent[0].symbols, rows.row(0) + rows.row(3));
    EXPECT_EQ(sent[1].symbols, rows.row(1) + rows.row(4));
    EXPECT_EQ(sent[2].symbols, rows.row(2));
    EXPECT_EQ(std::pair(sent[0].tokens.size(), sent[2].tokens.size()), std::pair(2UL, 1UL));
    EXPECT_EQ(relay.queue->ready_at(), never);
}

TEST(RecodingQueue, SendsTheOldestGenerationFirstAndNeverMixesTwo) {
    const Session session = session_of(butterfly(), "uncoded", with_feedback(), over_gf2);
    const Matrix rows = Matrix::identity(Ring::get(2, 1), 2);
    const Queued relay(session, 4);
    relay.queue->push(arrival(session, 2, 1, rows.row(0), 7), 0);
    relay.queue->push(arrival(session, 3, 0, rows.row(1), 6), 0);
    const std::vector<TokenPacket> sent = relay.drain(0);
    ASSERT_EQ(sent.size(), 2U);
    EXPECT_EQ(std::pair(sent[0].header.generation, sent[1].header.generation), std::pair(6U, 7U));
}

TEST(ForwardingQueue, SendsTheOldestRoundFirstAndDropsWhatWouldBeLate) {
    Traffic traffic = without_feedback(20);
    std::tie(traffic.rate_bps, traffic.deadline) =
        std::pair(43e3, from_seconds(0.005));  // a data packet each millisecond
    const Session session = session_of(line(2), "routing", traffic, over_gf2);
    Queued relay(session, 1);
    std::size_t late = 0;
    relay.events.subscribe<Dropped>(
        [&](const Dropped& event) { late += event.reason == Dropped::Reason::too_late ? 1 : 0; });
    for (const auto& [generation, row] : {std::pair{1, 0}, {0, 2}, {0, 9}}) {
        TokenPacketPtr packet = arrival(session, 0, 0, Matrix(Ring::get(2, 1), 1, 43), generation);
        packet->header.row = row;
        relay.queue->push(std::move(packet), 0);
    }
    EXPECT_EQ(relay.queue->size(), 3U);
    const std::vector<TokenPacket> sent = relay.drain(from_seconds(0.01));
    ASSERT_EQ(sent.size(), 2U);
    EXPECT_EQ(std::pair(int(sent[0].header.row), int(sent[1].header.generation)), std::pair(9, 1));
    EXPECT_EQ(late, 1U);
}

TEST(Sink, AcknowledgesEachTokenAndDecidesOnce) {
    const Session session = session_of(line(1), "routing", with_feedback(), {2, 1, 1, 43, 2, 1, 2});
    EventStream events;
    std::vector<bool> accepted;
    events.subscribe<Decided>([&](const Decided& event) { accepted.push_back(event.decision.verdict.accepted); });
    TestContext context(1, events);
    PayloadModel payloads(session.scheme());
    Sink sink(context, session, payloads, 0);
    for (const std::uint16_t row : {1, 0, 0}) {
        TokenPacketPtr packet = arrival(session, 0, 0, Matrix(Ring::get(2, 1), 1, 43));
        std::tie(packet->header.row, packet->tokens[0].hop) = std::pair(row, 0);
        sink.on_packet(0, std::move(packet));
    }
    for (const GroupId generation : {0, 1}) sink.on_group_gone(generation);
    std::vector<Ack::Kind> answers;
    for (const Feedback& message : context.feedback) answers.push_back(std::get<Ack>(message.content).kind);
    EXPECT_EQ(answers, (std::vector{Ack::Kind::row, Ack::Kind::accepted, Ack::Kind::accepted}));
    EXPECT_EQ(accepted, (std::vector{true, false}));
}

// Over two elements, many repair packets are dependent.
TEST(Repair, TheTokensThatCrossALinkAreExactlyTheRankThatDoes) {
    const Session session = session_of(line(2, {{{"loss", {0.3}}}}), "uncoded", without_feedback(20), over_gf2);
    const Matrix rows = Matrix::identity(Ring::get(2, 1), 12);
    const Queued relay(session, 1);
    RepairReceiver receiver(session);
    Rng rng(2);
    std::size_t repaired = 0;
    for (GenerationId generation = 0; generation < 200; ++generation) {
        for (std::size_t i = 0; i < rows.rows(); ++i)
            relay.queue->push(arrival(session, 0, 0, rows.row(i), generation), 0);
        std::vector<TokenPacket> sent = relay.drain(longest_run);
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
