#pragma once

#include <deque>
#include <optional>

#include "channel/network/time.hpp"
#include "channel/runtime/packet.hpp"

namespace lrpcsim::channel {

// A queue rule: how packets wait for a link, and what the link sends when it is free. The link owns the limit and
// counts the drops, but it pulls each packet only as it begins to send, so a rule may combine all that is waiting by
// then.
class Queue {
  public:
    // Tells apart the packets that a queue could send. A medium adds up only packets of one key, the lowest first.
    using Key = std::uint64_t;

    virtual ~Queue() = default;

    // The waiting packets that count against the link's limit.
    virtual std::size_t size() const = 0;
    // Whether to take a packet. The link drops one that is turned away.
    virtual bool has_room(const Packet& /*packet*/, std::size_t limit) const { return size() < limit; }
    virtual void push(PacketPtr packet, Time now) = 0;

    // When peek() may next find a packet, unless one is pushed first; `never` if the queue has nothing to do.
    Time ready_at() const { return ready_at_; }
    // The key of the packet that should go next, if any can go now. A rule may drop stale packets here.
    virtual std::optional<Key> peek(Time now) = 0;
    // Whether pop() can give a packet with this key.
    virtual bool holds(Key key) const = 0;
    // Takes out or makes a packet with this key, and adds what it was made from to `inputs`.
    virtual PacketPtr pop(Key key, Inputs& inputs) = 0;

  protected:
    void set_ready_at(Time time) { ready_at_ = time; }

  private:
    Time ready_at_ = never;
};

// First in, first out. A packet's key is its group.
class FifoQueue : public Queue {
  public:
    std::size_t size() const override { return packets_.size(); }

    void push(PacketPtr packet, Time /*now*/) override {
        packets_.push_back(std::move(packet));
        set_ready_at(0);
    }

    std::optional<Key> peek(Time /*now*/) override {
        return packets_.empty() ? std::nullopt : std::optional(packets_.front()->group.id);
    }

    bool holds(Key key) const override { return !packets_.empty() && packets_.front()->group.id == key; }

    PacketPtr pop(Key /*key*/, Inputs& inputs) override {
        PacketPtr packet = std::move(packets_.front());
        packets_.pop_front();
        if (packets_.empty()) set_ready_at(never);
        if (packet->last) inputs.push_back(packet->last);
        return packet;
    }

  private:
    std::deque<PacketPtr> packets_;
};

}  // namespace lrpcsim::channel
