// The wire protocol without sockets: datagrams go straight from node to node, in virtual time.
#include "channel/live/live_node.hpp"

#include <gmock/gmock.h>

#include "channel/observers/link_counter.hpp"
#include "tests/support/networks.hpp"

namespace lrpcsim::channel {
namespace {

constexpr GenerationId live_generations = 40;

class Testbed {
  public:
    using Tamper = std::function<void(LiveNode& receiver, const std::string& bytes, Time now)>;

    explicit Testbed(const Session& session, double ack_loss = 0) : generations_(session, live_generations, ack_loss) {
        const Content content = random_content(session.scheme(), live_generations, 1);
        events.subscribe<Decided>([this, content, &session](const Decided& decided) {
            const Verdict& verdict = decided.decision.verdict;
            delivered += verdict.accepted &&
                                 verdict.message == session.scheme().seal(content.message(decided.decision.generation))
                             ? 1
                             : 0;
        });
        for (std::size_t node = 0; node < session.network().nodes.size(); ++node)
            nodes.push_back(std::make_unique<LiveNode>(session, generations_.protocol(), node,
                                                       LiveNode::Settings{content, false, 77, 0, from_seconds(5)},
                                                       events));
    }

    void run(const Tamper& carry = [](LiveNode& receiver, const std::string& bytes, Time now) {
        receiver.receive(bytes, now);
    }) {
        for (Time now = 0; !nodes[0]->finished(); now += from_seconds(2e-4)) {
            for (const auto& node : nodes) {
                if (!node->finished())
                    node->advance(now,
                                  [&](std::size_t to, const std::string& bytes) { carry(*nodes[to], bytes, now); });
            }
        }
    }

  private:
    LiveGenerations generations_;

  public:
    EventStream events;
    std::vector<std::unique_ptr<LiveNode>> nodes;
    std::size_t delivered = 0;
};

std::uint64_t dropped(const LiveNode& node, Fault fault) {
    return node.dropped().at(static_cast<std::size_t>(fault));
}

TEST(LiveNode, DeliversUnderEverySchemeThoughAnswersAreLost) {
    for (const char* kind : {"lrpc", "uncoded", "routing", "tagged", "multipath"}) {
        for (const Traffic& traffic : {with_feedback(), without_feedback(100)}) {
            const Session session =
                session_of(butterfly({{{"loss", {0.02}}}}), kind, traffic, {3, 2, 1, 31, 12, 6, 2}, false, 3);
            Testbed testbed(session, 0.3);
            testbed.run();
            EXPECT_EQ(testbed.delivered, 2 * live_generations) << kind;
        }
    }
}

TEST(LiveNode, CountsAndDropsBadDatagrams) {
    const Session session = session_of(line(2), "uncoded", with_feedback());
    const Wire wire(session);
    Testbed testbed(session);
    LinkCounter links(session.network(), testbed.events);
    std::string first_data;
    testbed.run([&](LiveNode& receiver, const std::string& bytes, Time now) {
        receiver.receive(bytes, now);
        Datagram datagram = std::get<Datagram>(wire.decode(bytes));
        auto* data = std::get_if<DataMessage>(&datagram.content);
        if (data == nullptr || data->link != 1) return;
        if (first_data.empty()) first_data = bytes;
        std::string flipped = bytes;
        flipped[50] ^= 1;
        data->packet.header.generation = live_generations;
        for (const std::string& bad : {bytes, bytes.substr(0, bytes.size() - 1), flipped, std::string("GET / HTTP/1.1"),
                                       wire.encode(datagram)}) {
            receiver.receive(bad, now);
        }
    });
    LiveNode& sink = *testbed.nodes[2];
    sink.receive(first_data, from_seconds(10));
    const std::uint64_t packets = links.counts()[1].sent;
    EXPECT_EQ(testbed.delivered, live_generations);
    EXPECT_EQ(dropped(sink, Fault::repeated), packets);
    EXPECT_EQ(dropped(sink, Fault::truncated), packets);
    EXPECT_EQ(dropped(sink, Fault::foreign), 2 * packets);
    EXPECT_EQ(dropped(sink, Fault::out_of_range), packets);
    EXPECT_EQ(dropped(sink, Fault::late), 1U);
}

TEST(LiveNode, TimesOutAlone) {
    const Session session = session_of(line(2), "uncoded", with_feedback());
    const Testbed testbed(session);
    for (const auto& node : testbed.nodes)
        EXPECT_THROW(node->advance(from_seconds(6), [](std::size_t, const std::string&) {}), std::runtime_error);
}

using namespace std::string_literals;

Session session_over_z3(std::size_t size) {
    return session_of(line(1), "routing", with_feedback(), {3, 1, 1, 5, size, 2, 2});
}

TEST(Wire, KeepsItsLayoutAndRefusesOtherSessions) {
    TokenPacket packet;
    packet.header = {1, 2, 3, 4, 5, 6, 0};
    packet.symbols = Matrix(Ring::get(3, 1), {{1, 0, 2, 0, 1}});
    packet.tokens = {{0, 0, 0, 1, 7}};
    const std::string bytes = Wire(session_over_z3(4)).encode({9, DataMessage{0, 8, packet}});
    EXPECT_EQ(bytes.substr(0, 6), "LRPC\2\0"s);
    const std::string run_link_sequence_and_tokens = "\11\0\0\0\0\0\0\0\10\0\0\0\1\0"s;
    const std::string fixed = "\1\0\0\0\2\0\3\0\4\0\5\0\6\0\0\0\0\0"s, token = "\0\0\0\0\0\0\1\0\7\0"s;
    EXPECT_EQ(bytes.substr(10, bytes.size() - 14), run_link_sequence_and_tokens + fixed + token + char(1 + 2 * 9 + 81));
    EXPECT_TRUE(std::holds_alternative<Datagram>(Wire(session_over_z3(4)).decode(bytes)));
    EXPECT_EQ(std::get<Fault>(Wire(session_over_z3(5)).decode(bytes)), Fault::foreign);
}

TEST(Wire, RefusesTokensThatCannotBeOnTheirLink) {
    const Session session = session_over_z3(4);
    const Token good{0, 0};
    for (const Tokens& tokens : {Tokens{}, {{1, 1}}, {{0, 0, 1}}, {{0, 0, 0, 2}}, {good, good}}) {
        TokenPacket packet;
        packet.header.row = 0;
        packet.symbols = Matrix(Ring::get(3, 1), 1, 5);
        packet.tokens = tokens;
        const std::string bytes = Wire(session).encode({9, DataMessage{0, 0, packet}});
        EXPECT_EQ(std::get<Fault>(Wire(session).decode(bytes)), Fault::out_of_range);
    }
}

TEST(LiveNode, RefusesTheFirstVersionOfTheWireFormatByName) {
    const Session session = session_over_z3(4);
    const Testbed testbed(session);
    LiveNode& sink = *testbed.nodes[1];
    // A beacon of that version, but for its fingerprint and checksum, which are never reached.
    sink.receive("LRPC\1\2\0\0\0\0\11\0\0\0\50\0\0\0\0\0\0\0\0\0\0\0\0\0"s, 0);
    EXPECT_EQ(dropped(sink, Fault::other_version), 1U);
    EXPECT_THAT([&] { sink.advance(from_seconds(6), [](std::size_t, const std::string&) {}); },
                testing::ThrowsMessage<std::runtime_error>(testing::HasSubstr("version 1 of the wire format")));
}

}  // namespace
}  // namespace lrpcsim::channel
