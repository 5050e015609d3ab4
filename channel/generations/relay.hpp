#pragma once

#include <map>

#include <boost/circular_buffer.hpp>

#include "channel/radio/superposing_receiver.hpp"
#include "channel/session/session.hpp"

namespace lrpcsim::channel {

// The queues of a node's links out. A free link takes the oldest round that has a token waiting, and one waiting token
// for each sink. It sends a combination of just the packets that brought those tokens, so most packets are simply
// forwarded. Plain packets are never combined. It does no I/O and reads no clock, so both runtimes can drive it.
// Outputs are numbered as in the session.
class Relay {
  public:
    Relay(const Session& session, std::size_t node);

    // Queues the packet for each link that its tokens take next. Each token's hop must be a link out of this node.
    void receive(TokenPacket&& packet, Time now);

    // When send() may next have a packet for the output, unless something arrives first.
    Time ready_at(std::size_t output) const { return outputs_[output].ready_at; }
    // The oldest round of which the output can send a packet now; or whether it can send one of a given round.
    std::optional<RoundKey> oldest_ready(std::size_t output, Time now);
    bool can_send(std::size_t output, RoundKey key) const;
    // Builds the output's next packet of a round, which may be a repair packet. can_send() must be true.
    TokenPacket send(std::size_t output, RoundKey key);

    // The packets that wait for an output.
    std::size_t backlog(std::size_t output) const { return outputs_[output].backlog; }

  private:
    struct Waiting {
        Matrix symbols;
        Tokens tokens;  // empty once all have been sent
        std::uint16_t row;
    };
    // What one output has of one round.
    struct Batch {
        Header header;  // of its next packet
        Ticket ticket;
        std::vector<Waiting> queue;
        std::size_t first = 0;  // the queue is empty before this

        // Only on a link that repairs.
        Matrix sent;
        Tokens tally;
        Tokens expected;  // for each route on which more may come: a token of it
        Time last_arrival = 0;
        std::size_t repairs_left = 0;

        bool can_send() const { return first < queue.size() || repairs_left > 0; }
    };
    using Batches = std::map<RoundKey, Batch>;
    struct Output {
        std::size_t link;
        LinkPlan plan;
        bool mixes;
        std::size_t longest_backlog;
        Batches batches;
        Time ready_at = never;
        std::size_t backlog = 0;
        std::uint16_t batches_begun = 0;
        double repairs_owed = 0;
        boost::circular_buffer<RoundKey> repaired{plan.repairs ? 32U : 0U};  // the last rounds whose batches have ended
    };

    std::size_t sink_of(const Token& token) const { return session_.timetable().route(token.route).sink; }
    bool shares_a_sink(const Token& token, const Tokens& tokens) const;
    void enqueue(Output& output, const TokenPacket& packet, Waiting waiting, Time now);
    TokenPacket combine(Output& output, Batch& batch);
    std::size_t count_repairs(Output& output, const Batch& batch) const;
    void drop_late_packets(Output& output, Time now) const;
    void update_ready_at(Output& output) const;

    const Session& session_;
    Rng rng_;
    std::optional<Air> air_;  // if the node is the medium in which packets add up
    std::vector<Output> outputs_;
};

}  // namespace lrpcsim::channel
