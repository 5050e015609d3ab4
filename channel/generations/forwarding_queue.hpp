#pragma once

#include <deque>

#include "channel/generations/token_queue.hpp"

namespace lrpcsim::channel {

// The relays' rule for plain packets: each goes on as it came, unless it can no longer be in time.
class ForwardingQueue final : public TokenQueue {
  public:
    ForwardingQueue(const Session& own_session, Context& own_context, std::size_t own_link)
        : TokenQueue(own_session, own_context, own_link) {}

    void push(PacketPtr packet, Time now) override;
    std::optional<Key> peek(Time now) override;
    bool holds(Key key) const override;
    PacketPtr pop(Key key, Inputs& inputs) override;

  private:
    bool is_late(const TokenPacket& packet, Time now) const;

    std::deque<TokenPacketPtr> packets_;  // by round, and then in the order of arrival
};

}  // namespace lrpcsim::channel
