#include "channel/nodes/relay.hpp"

#include <numeric>

#include <gtest/gtest.h>

#include "lrpcsim/module.hpp"
#include "tests/support/networks.hpp"

namespace lrpcsim::channel {
namespace {

const CodeParameters over_gf2{2, 1, 1, 43, 20, 8, 2};

Packet packet_for(const Session& session, std::uint32_t sequence, Rng& rng) {
    const PacketShape shape = session.scheme().shape();
    return {{0, 0, 0, 1, std::uint16_t(sequence), sequence}, Matrix::random(shape.ring, 1, shape.symbols(), rng)};
}

std::size_t drain(Relay& relay, Time now) {
    std::size_t sent = 0;
    while (relay.send(0, now)) ++sent;
    return sent;
}

TEST(Relay, SendsOnePacketForTwoWhereTwoLinksMeetInOne) {
    const Session session = session_of(butterfly(), "uncoded", with_feedback());
    Relay relay(session, 3);
    Rng rng(1);
    EXPECT_EQ(relay.ready_at(0), never);
    for (std::uint32_t i = 0; i < 10; ++i) relay.receive(i % 2, packet_for(session, i / 2, rng), 0);
    EXPECT_EQ(drain(relay, 0), 5U);
    EXPECT_EQ(relay.ready_at(0), never);
}

TEST(Relay, AGapInTheSequenceEarnsRepairs) {
    const Session session = session_of(line(2, {{{"loss", {0.1}}}}), "uncoded", with_feedback());
    Relay relay(session, 1);
    Rng rng(2);
    for (const std::uint32_t sequence : {0, 1, 4}) relay.receive(0, packet_for(session, sequence, rng), 0);
    EXPECT_EQ(drain(relay, 0), 5U);
}

TEST(Relay, LinksThatSplitAFlowTakeTurnsWhateverTheirOrder) {
    for (const std::vector<double>& rates : {std::vector{1e6, 9e6}, {9e6, 1e6}, {2e6, 5e6, 3e6}}) {
        Network network = line(2);
        network.links.resize(1 + rates.size(), network.links[1]);
        for (std::size_t i = 0; i < rates.size(); ++i) network.links[1 + i].rate_bps = rates[i];
        const Session session = session_of(network, "uncoded", with_feedback(), over_gf2);
        Relay relay(session, 1);
        Rng rng(4);
        std::vector<double> sent(rates.size());
        for (std::uint32_t i = 0; i < 1000; ++i) {
            Packet packet = packet_for(session, i, rng);
            packet.header.generation = i / 7;
            relay.receive(0, packet, 0);
            for (std::size_t output = 0; output < sent.size(); ++output) sent[output] += relay.send(output, 0) ? 1 : 0;
            ASSERT_EQ(std::accumulate(sent.begin(), sent.end(), 0.0), i + 1);
        }
        for (std::size_t i = 0; i < rates.size(); ++i) EXPECT_NEAR(sent[i], rates[i] / 1e4, 1);
    }
}

TEST(MixingBuffer, WastesNoCombinationEvenOverTwoElements) {
    Rng rng(3);
    const Matrix packets = Matrix::identity(Ring::get(over_gf2.p, over_gf2.r), 20);
    MixingBuffer buffer(packets, 1, 4);
    Matrix mixed = packets.row_range(0, 0);
    for (std::size_t i = 0; i < 20; ++i) buffer.add(packets.row(i));
    for (std::size_t i = 0; i < 20; ++i) {
        buffer.release(0, i);
        mixed.append_rows(buffer.mix(0, rng));
        EXPECT_EQ(Module(mixed), Module(packets.row_range(0, i + 1)));
    }
}

}  // namespace
}  // namespace lrpcsim::channel
