#include "channel/nodes/source.hpp"

#include <gtest/gtest.h>

#include "channel/session/content.hpp"
#include "tests/support/networks.hpp"

namespace lrpcsim::channel {
namespace {

const CodeParameters small{2, 2, 4, 23, 4, 2, 2};

// A source on one link.
class Driven {
  public:
    Driven(const std::string& kind, const Traffic& traffic, GenerationId generations)
        : session_(session_of(line(1), kind, traffic, small)),
          content(random_content(session_.scheme(), generations, 1)),
          source(session_, generations, [this](GenerationId id, Time) {
              return Source::Opening{std::make_shared<const Rows>(session_.scheme().encode(content.message(id)))};
          }) {}

    Packet next() {
        now = std::max(now, source.ready_at(0));
        return source.send(0, now).value_or(Packet{});
    }
    void answer(Ack::Kind kind, const Packet& packet) { source.acknowledge({kind, 0, packet.header}, now); }

  private:
    Session session_;

  public:
    Content content;
    Source source;
    Time now = 0;
};

TEST(Source, SendsTheRowsAndThenCombinationsOfThem) {
    Driven driven("uncoded", without_feedback(6), 1);
    const Matrix rows = driven.content.message(0);
    for (std::size_t i = 0; i < 6; ++i) {
        const Matrix symbols = driven.next().symbols, a = symbols.column_range(0, 4);
        EXPECT_EQ(symbols.column_range(4, 23), a * rows);
        EXPECT_TRUE(i >= 4 || a == Matrix::identity(a.ring(), 4).row(i));
    }
    EXPECT_TRUE(driven.source.finished());
    EXPECT_EQ(driven.source.ready_at(0), never);
}

TEST(Source, OpensTheNextGenerationWhileItWaitsAndComesBackIfUnanswered) {
    Driven driven("uncoded", with_feedback(), 3);
    std::vector<GenerationId> order(8);
    for (GenerationId& id : order) id = driven.next().header.generation;
    EXPECT_EQ(std::vector(order.begin(), order.begin() + 5), (std::vector<GenerationId>{0, 0, 0, 0, 1}));
    EXPECT_GT(std::count(order.begin(), order.end(), 0), 4);
}

TEST(Source, StopsAtAnAcceptanceAndStartsOverWhenSpoilt) {
    Driven driven("uncoded", with_feedback(), 1);
    Packet last;
    for (int i = 0; i < 4; ++i) last = driven.next();
    driven.answer(Ack::Kind::spoilt, last);
    last = driven.next();
    EXPECT_EQ(std::pair(int(last.header.attempt), int(last.header.level)), std::pair(1, 1));
    driven.answer(Ack::Kind::accepted, last);
    EXPECT_TRUE(driven.source.finished());
}

TEST(Source, RepeatsOnlyThePlainPacketsThatAreMissed) {
    Driven driven("routing", with_feedback(), 1);
    for (int i = 0; i < 4; ++i) {
        const Packet packet = driven.next();
        if (i != 2) driven.answer(Ack::Kind::slot, packet);
    }
    EXPECT_EQ(driven.next().header.slot, 2);
    EXPECT_EQ(driven.next().header.slot, 2);
}

TEST(Source, GivesUpAtTheBudget) {
    Driven driven("uncoded", with_feedback(9), 1);
    int sent = 0;
    for (; !driven.source.finished(); ++sent) driven.next();
    EXPECT_EQ(sent, 9);
}

}  // namespace
}  // namespace lrpcsim::channel
