#pragma once

#include "channel/generations/token_packet.hpp"
#include "channel/session/session.hpp"

namespace lrpcsim::channel {

// What the queue rules of this protocol share. A packet's key is its round, so the oldest round goes first. A source
// could as well make its own packets when the link is free, so they take no room.
class TokenQueue : public Queue {
  public:
    std::size_t size() const final { return relayed_; }
    bool has_room(const Packet& packet, std::size_t limit) const final { return relayed_ < limit || is_own(packet); }

    // Shows `watcher` each packet that leaves the queue, to be sent or as too late, but no repair packets.
    void watch_leaving(std::function<void(const TokenPacket&)> watcher) { watcher_ = std::move(watcher); }

  protected:
    TokenQueue(const Session& own_session, Context& own_context, std::size_t own_link)
        : session(own_session), context(own_context), link(own_link) {}

    std::size_t waiting() const { return waiting_; }
    void note_leaving(const TokenPacket& packet) const {
        if (watcher_) watcher_(packet);
    }
    void count_in(const Packet& packet) {
        ++waiting_;
        relayed_ += is_own(packet) ? 0 : 1;
    }
    void count_out(const Packet& packet) {
        --waiting_;
        relayed_ -= is_own(packet) ? 0 : 1;
    }
    void drop_as_late(const TokenPacket& packet) {
        note_leaving(packet);
        count_out(packet);
        context.publish(Dropped{context.now(), link, packet, Dropped::Reason::too_late});
    }

    const Session& session;
    Context& context;
    std::size_t link;

  private:
    // An unfolded network's first links are those over which the sources get their own packets.
    bool is_own(const Packet& packet) const {
        return !packet.last || packet.last.link < session.network().origins.size();
    }

    std::function<void(const TokenPacket&)> watcher_;
    std::size_t waiting_ = 0, relayed_ = 0;
};

}  // namespace lrpcsim::channel
