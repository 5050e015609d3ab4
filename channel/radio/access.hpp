#pragma once

#include <span>
#include <vector>

#include "channel/links/link_model.hpp"
#include "channel/runtime/packet.hpp"

namespace lrpcsim::channel {

// What a protocol's link layer tells the radio medium. Its nodes know nothing of this.

// What one listener made of a slot.
struct Listening {
    std::size_t rx_link;
    std::vector<bool> holds;  // by transmitter: its packet is part of what was decoded
    PacketPtr packet;         // null if it did not listen
    bool has_heard = false;   // the packet was not lost, and has passed the listener's check
};

// Decides which listeners need one transmitter's packet, and when it has been sent often enough.
class Handover {
  public:
    virtual ~Handover() = default;

    // Takes on the transmitter's next packet. Returns, by link, whether such a packet may use it. That vector must stay
    // as it is, and where it is, for the whole run.
    virtual const std::vector<bool>& begin(const Packet& packet) = 0;
    virtual bool is_awaited_by(std::size_t rx_link, bool is_first_try) const = 0;
    // After a slot: completes the headers of what the listeners heard, and returns whether the packet needs no further
    // slot. `may_retry` says whether a listener that missed it has a retry left.
    virtual bool give_out(std::span<Listening> listeners, bool may_retry) = 0;
    virtual void close(GroupId group) = 0;
};

class RadioAccess {
  public:
    virtual ~RadioAccess() = default;

    virtual PacketShape shape() const = 0;
    // A listener drops a packet that is wrong with a greater chance than this.
    virtual double drop_above() const = 0;
    virtual std::uint64_t node_seed(std::size_t node) const = 0;
    // How the turns should share the time. Each vector must stay as it is, and where it is, for the whole run.
    virtual const std::vector<Slot>& slots_at(Time now) const = 0;

    // `transmitter` is the place of the transmit link in its turn.
    virtual std::unique_ptr<Handover> handover(std::size_t tx_link, std::size_t transmitter) const = 0;
    // A listener's packet, without its symbols. `is_sum` says that others may have been added to `sent`.
    virtual PacketPtr header_for(const Packet& sent, bool is_sum) const = 0;
    // Completes such a header for one more packet that was added to `heard`.
    virtual void add_to_header(Packet& heard, const Packet& sent) const = 0;
    // Has a listener check a packet at once, which may repair it. One that fails is not repeated.
    virtual bool passes(std::size_t node, Packet& packet) const = 0;
};

}  // namespace lrpcsim::channel
