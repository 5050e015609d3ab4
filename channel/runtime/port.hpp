#pragma once

#include "channel/runtime/runtime.hpp"

namespace lrpcsim::channel {

// A node's end of a link: the queue with its limit, and the link's models.
class Port {
  public:
    Port(Runtime& runtime, Node& sender, std::size_t link);

    std::size_t index() const { return index_; }
    const Queue& queue() const { return *queue_; }
    // When the link can next begin to send, unless a packet is offered first.
    Time ready_at() const { return std::max(free_at_, queue_->ready_at()); }
    Time free_at() const { return free_at_; }

    // Queues a packet, or drops it if the queue has no room.
    void offer(PacketPtr packet, Time now);
    // As Queue::peek().
    std::optional<Queue::Key> peek(Time now);

    // A packet that has left the queue.
    struct Departure {
        PacketPtr packet;
        Inputs inputs;
    };
    // As Queue::pop().
    Departure take(Queue::Key key, Time now);
    // Sends a packet over the link, with its retries. `damage` names a medium's model that has damaged it already.
    void transmit(Departure departure, Time now, std::string_view damage = {});

    // For a medium that carries the packet itself: lets a sender that lies or is faulty damage it, and returns the name
    // of the attack or model that did. The medium also says how long the link is busy.
    std::string_view spoil(Packet& packet, Time now) { return spoil(packet, packet.symbols, now); }
    void occupy_until(Time time) { free_at_ = time; }

  private:
    std::string_view spoil(Packet& packet, Matrix& symbols, Time now);
    void note_length(Time now) const {
        if (events_.is_watched<QueueLength>()) events_.publish(QueueLength{now, index_, queue_->size()});
    }

    Runtime& runtime_;
    const EventStream& events_;
    std::size_t index_, from_;
    std::size_t limit_;
    std::unique_ptr<Queue> queue_;
    Link link_;
    Time free_at_ = 0;
};

}  // namespace lrpcsim::channel
