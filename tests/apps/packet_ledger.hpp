#pragma once

#include <set>

#include <gtest/gtest.h>

#include "channel/generations/events.hpp"
#include "channel/observers/tally.hpp"

namespace lrpcsim::channel {

// An observer that follows every packet of a run, and fails the test if one appears from nowhere or vanishes.
class PacketLedger {
  public:
    PacketLedger(const Session& session, EventStream& events) : session_(session), network_(session.whole_network()) {
        events.subscribe<Sent>([this](const Sent& sent) { note_sending(sent); });
        events.subscribe<Lost>([this](const Lost& lost) {
            EXPECT_EQ(on_links_.erase(lost.packet.last.number), 1U);
            ++counts_[lost.link()].lost;
        });
        events.subscribe<Received>([this](const Received& received) { note_arrival(received); });
        events.subscribe<Dropped>([this](const Dropped& dropped) {
            nodes_[node_of(dropped)].unexplained.erase(dropped.packet.last.number);
            counts_[dropped.link].queue_dropped += dropped.reason == Dropped::Reason::queue_full ? 1 : 0;
            counts_[dropped.link].rejected += dropped.reason == Dropped::Reason::rejected ? 1 : 0;
        });
        events.subscribe<QueueLength>([this](const QueueLength& length) {
            const Session& segment = session_.segment_into(network_.links[length.link].to);
            const std::size_t limit = network_.queue_limit(length.link).value_or(segment.default_queue(length.link));
            EXPECT_LE(length.packets, limit);
        });
        events.subscribe<Decided>([this](const Decided& decided) {
            nodes_[decided.node].collected += decided.decision.packets;
            EXPECT_TRUE(decisions_.emplace(decided.decision.generation, decided.node).second);
        });
        events.subscribe<Taken>([this](const Taken& taken) { generations_.insert(taken.block); });
        events.subscribe<GroupGone>([this](const GroupGone& gone) { ++gone_[GenerationId(gone.group)]; });
    }
    PacketLedger(const PacketLedger&) = delete;
    PacketLedger& operator=(const PacketLedger&) = delete;

    // Called after the run.
    void check(const Tally& tally) {
        EXPECT_TRUE(on_links_.empty());
        const std::size_t relays = network_.decoding_relays().size();
        EXPECT_EQ(gone_.size(), generations_.size());
        for (const GenerationId generation : generations_) EXPECT_EQ(gone_[generation], 1 + relays);
        EXPECT_EQ(decisions_.size(), generations_.size() * (network_.sinks().size() + relays));
        // A packet that a node neither sent on nor dropped must be one that it collected as a sink.
        for (const auto& [index, node] : nodes_) {
            EXPECT_LE(node.unexplained.size(), node.collected) << "node " << index;
            EXPECT_LE(node.collected, node.received.size()) << "node " << index;
        }
        // A duration leaves the draining of the network out of the results.
        for (std::size_t i = 0; i < network_.links.size() && network_.duration == 0; ++i) {
            if (network_.links[i].kind != LinkKind::wire) continue;
            const LinkCounts &reported = tally.links[network_.drawn_link(i)], &seen = counts_[i];
            EXPECT_EQ(std::tie(reported.sent, reported.lost, reported.queue_dropped, reported.rejected),
                      std::tie(seen.sent, seen.lost, seen.queue_dropped, seen.rejected))
                << "link " << i;
        }
    }

  private:
    struct AtNode {
        std::set<std::uint64_t> received, unexplained;  // the numbers of transmissions
        std::size_t collected = 0;
    };

    std::size_t node_of(const Dropped& dropped) const {
        const LinkSpec& link = network_.links[dropped.link];
        return dropped.packet.last && dropped.packet.last.link == dropped.link ? link.to : link.from;
    }

    // A radio's transmission arrives nowhere, but is an input of what each listener hears.
    void note_sending(const Sent& sent) {
        const LinkSpec& link = network_.links[sent.link()];
        ++counts_[sent.link()].sent;
        EXPECT_GE(sent.crossing.start, std::exchange(busy_until_[sent.link()], sent.crossing.end));
        if (link.kind != LinkKind::tx_link) on_links_.emplace(sent.packet.last.number, sent.crossing.arrival);
        if (link.kind == LinkKind::rx_link) return;
        EXPECT_TRUE(!sent.inputs.empty() || link.from == network_.source() || network_.nodes[link.from].decodes);
        for (const TransmissionId& input : sent.inputs) {
            EXPECT_TRUE(nodes_[link.from].received.contains(input.number));
            nodes_[link.from].unexplained.erase(input.number);
        }
    }

    void note_arrival(const Received& received) {
        const TransmissionId id = received.packet.last;
        const auto promised = on_links_.extract(id.number);
        ASSERT_TRUE(promised);
        EXPECT_EQ(promised.mapped(), received.time);
        AtNode& node = nodes_[network_.links[id.link].to];
        node.received.insert(id.number);
        node.unexplained.insert(id.number);
    }

    const Session& session_;
    const Network& network_;
    std::map<std::uint64_t, Time> on_links_;  // transmissions, with their times of arrival
    std::map<std::size_t, Time> busy_until_;  // by link
    std::map<std::size_t, LinkCounts> counts_;
    std::map<std::size_t, AtNode> nodes_;
    std::set<GenerationId> generations_;
    std::map<GenerationId, std::size_t> gone_;  // its groups, of which each segment has one
    std::set<std::pair<GenerationId, std::size_t>> decisions_;
};

}  // namespace lrpcsim::channel
