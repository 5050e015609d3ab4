#pragma once

#include <map>

#include "channel/generations/events.hpp"
#include "channel/generations/payload_model.hpp"
#include "channel/generations/repair.hpp"

namespace lrpcsim::channel {

// A node that checks each packet, and passes it to the links that its tokens take next. The scheme's queue rule does
// the rest. Sources and sinks are relays too.
class Relay : public Node {
  public:
    Relay(Context& own_context, const Session& own_session, PayloadModel& own_payloads);

    std::unique_ptr<Queue> make_queue(std::size_t link) override;
    void on_packet(std::size_t link, PacketPtr packet) override;
    void on_group_gone(GroupId group) override;

  protected:
    // Shows a sink each packet before it goes on. `own` is the token that ends here, if any. Returns whether it was
    // used.
    virtual bool take(const TokenPacket& /*packet*/, const Screening& /*screening*/,
                      const std::optional<Token>& /*own*/) {
        return false;
    }
    // At a real source: a packet has left one of its queues.
    virtual void on_leaving(const TokenPacket& packet);
    // Each token's hop must be a link out of this node.
    void forward(TokenPacketPtr packet);

    Context& context;
    const Session& session;
    PayloadModel& payloads;

  private:
    Screening check(std::size_t link, TokenPacket& packet);

    Role role_;
    std::size_t source_;  // or the hub
    Rng rng_;
    std::map<std::size_t, RepairReceiver> repairs_;  // by link in
};

}  // namespace lrpcsim::channel
