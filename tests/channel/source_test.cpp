#include "channel/generations/source.hpp"

#include <gtest/gtest.h>

#include "channel/session/content.hpp"
#include "tests/support/networks.hpp"
#include "tests/support/test_context.hpp"

namespace lrpcsim::channel {
namespace {

const CodeParameters small{2, 2, 4, 23, 4, 2, 2};

// A source on one link.
class Driven {
  public:
    Driven(const std::string& kind, const Traffic& traffic, GenerationId generations)
        : session_(session_of(line(1), kind, traffic, small)),
          content(random_content(session_.scheme(), generations, 1)),
          context(0, events_, content),
          data_(context, session_, payloads_, {generations}),
          source_(context, session_, payloads_, data_) {
        source_.on_start();
    }

    // The packets of the next round, which are sent at once; none if the source has finished.
    std::vector<TokenPacket> next_round() {
        while (context.sent.empty() && context.timer != never) {
            context.set_now(std::exchange(context.timer, never));
            source_.on_timer();
        }
        for (const TokenPacket& packet : context.sent)
            source_.on_feedback(std::make_unique<Feedback>(SendNotice{packet.header.round_key(), packet.tokens}));
        return std::exchange(context.sent, {});
    }

    void answer(Ack::Kind kind, const TokenPacket& packet, std::uint16_t arrived = 0) {
        source_.on_feedback(std::make_unique<Feedback>(Ack{kind, packet.header, packet.tokens[0].route, arrived}));
    }

  private:
    Session session_;
    EventStream events_;
    PayloadModel payloads_{session_.scheme()};

  public:
    Content content;
    TestContext context;

  private:
    OwnData data_;
    Source source_;
};

TEST(Source, SendsTheRowsAndThenCombinationsOfThem) {
    Driven driven("uncoded", without_feedback(6), 1);
    const Matrix rows = driven.content.message(0);
    const std::vector<TokenPacket> packets = driven.next_round();
    ASSERT_EQ(packets.size(), 6U);
    for (std::size_t i = 0; i < 6; ++i) {
        const Matrix a = packets[i].symbols.column_range(0, 4);
        EXPECT_EQ(packets[i].symbols.column_range(4, 23), a * rows);
        EXPECT_TRUE(i >= 4 || a == Matrix::identity(a.ring(), 4).row(i));
    }
    EXPECT_TRUE(driven.next_round().empty());
}

TEST(Source, OpensTheNextGenerationWhenTheBookingsRunOut) {
    Driven driven("uncoded", without_feedback(6), 3);
    driven.next_round();
    EXPECT_EQ(driven.next_round()[0].header.generation, 1U);
    EXPECT_NEAR(to_seconds(driven.context.now()), 6 * 8 * (16 + 4 + 23) / 10e6, 1e-11);
}

TEST(Source, IssuesAsManyMoreTokensAsTheSinkLacks) {
    Driven driven("uncoded", with_feedback(), 1);
    const std::vector<TokenPacket> first = driven.next_round();
    ASSERT_EQ(first.size(), 4U);
    driven.answer(Ack::Kind::lacking, first[0], 1);
    driven.answer(Ack::Kind::lacking, first[3], 2);
    const std::vector<TokenPacket> second = driven.next_round();
    ASSERT_EQ(second.size(), 2U);
    EXPECT_EQ(second[0].header.round, 1);
}

TEST(Source, StopsAtAnAcceptanceAndStartsOverWhenSpoilt) {
    Driven driven("uncoded", with_feedback(), 1);
    driven.answer(Ack::Kind::spoilt, driven.next_round().back(), 4);
    const std::vector<TokenPacket> again = driven.next_round();
    ASSERT_EQ(again.size(), 4U);
    EXPECT_EQ(std::pair(int(again[0].header.attempt), int(again[0].header.row)), std::pair(1, 0));
    driven.answer(Ack::Kind::accepted, again.back(), 4);
    EXPECT_TRUE(driven.next_round().empty());
}

TEST(Source, RepeatsOnlyThePlainPacketsThatAreMissed) {
    Driven driven("routing", with_feedback(), 1);
    for (const TokenPacket& packet : driven.next_round()) {
        if (packet.header.row != 2) driven.answer(Ack::Kind::row, packet);
    }
    for (int round = 0; round < 2; ++round) {
        const std::vector<TokenPacket> packets = driven.next_round();
        ASSERT_EQ(packets.size(), 1U);
        EXPECT_EQ(packets[0].header.row, 2);
    }
}

TEST(Source, GivesUpAtTheBudget) {
    Driven driven("uncoded", with_feedback(9), 1);
    std::size_t sent = 0;
    while (driven.context.timer != never) sent += driven.next_round().size();
    EXPECT_EQ(sent, 9U);
}

}  // namespace
}  // namespace lrpcsim::channel
