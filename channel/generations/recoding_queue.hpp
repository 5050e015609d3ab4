#pragma once

#include <map>

#include <boost/circular_buffer.hpp>

#include "channel/generations/token_queue.hpp"

namespace lrpcsim::channel {

// The relays' rule for mixed packets. A free link takes the oldest round that has a token waiting, and one waiting
// token for each sink. It sends a combination of just the packets that brought those tokens, so most packets are simply
// forwarded. Where the plan says so, it follows a round's packets with repair packets.
class RecodingQueue final : public TokenQueue {
  public:
    RecodingQueue(const Session& own_session, Context& own_context, std::size_t own_link, Rng& rng);

    void push(PacketPtr packet, Time now) override;
    std::optional<Key> peek(Time now) override;
    bool holds(Key key) const override;
    PacketPtr pop(Key key, Inputs& inputs) override;

  private:
    // What the link has of one round.
    struct Batch {
        Header header;  // of its next packet
        Group group;
        const Plan* plan = nullptr;           // under which the round was issued
        std::vector<TokenPacketPtr> waiting;  // null once all its tokens have been sent
        std::size_t first = 0;                // all before this are null
        // Only on a link that repairs.
        Matrix sent;
        Inputs inputs;           // of `sent`
        SuspectMarks marks = 0;  // likewise
        Tokens tally;
        Tokens expected;       // for each route on which more may come: a token of it
        Time complete_at = 0;  // unless more comes
        std::size_t repairs_left = 0;

        bool can_send() const { return first < waiting.size() || repairs_left > 0; }
    };
    using Batches = std::map<RoundKey, Batch>;

    bool shares_a_sink(const Token& token, const Tokens& tokens) const;
    bool may_combine(const Batch& batch) const { return may_combine_ && batch.plan->links[link].sinks > 1; }
    void expect_more(Batches::iterator entry, const Tokens& tokens, Time now);
    bool joins_a_copy(Batch& batch, const TokenPacket& packet);
    TokenPacketPtr combine(Batch& batch, Inputs& inputs);
    TokenPacketPtr repair(Batch& batch, Inputs& inputs) const;
    std::size_t count_repairs(const Batch& batch);
    void drop_late_batches(Time now);
    void update_ready_at();

    Rng& rng_;
    bool may_combine_;
    bool medium_adds_up_;  // a combination leaves as a row for each sender
    Batches batches_;
    std::uint16_t batches_begun_ = 0;
    double repairs_owed_ = 0;
    boost::circular_buffer<RoundKey> repaired_{32};  // the last rounds whose batches have ended
};

}  // namespace lrpcsim::channel
