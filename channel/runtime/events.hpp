#pragma once

#include <string_view>

#include "channel/links/link.hpp"
#include "channel/runtime/event_stream.hpp"
#include "channel/runtime/packet.hpp"

namespace lrpcsim::channel {

// The events that a runtime publishes. Links and nodes are indices into the network that runs, which may be unfolded.

// One try at sending a packet. `packet.last` is its id, and names its link.
struct Transmission {
    const Packet& packet;
    const Inputs& inputs;
    const Crossing& crossing;

    std::size_t link() const { return packet.last.link; }
};

// A link began to send. Lost or Damaged follows at once, if either applies, because the link's models act then.
struct Sent : Transmission {};
struct Lost : Transmission {};
// The packet will arrive with a new error: from the link if `crossing.damage` names a model, from its sender if
// `by_sender` names a model or an attack, or from both.
struct Damaged : Transmission {
    std::string_view by_sender;
};

// A packet came to the node at the far end of `packet.last.link`.
struct Received {
    Time time;
    const Packet& packet;
};

// A node gave a packet to a link, which may yet drop it.
struct Offered {
    Time time;
    std::size_t link;
    const Packet& packet;
};

// A packet ended at a node, unused. The runtime publishes the first reason, and protocols the others.
struct Dropped {
    enum class Reason {
        queue_full,  // `link` had no room for it
        too_late,    // it waited for `link` until it could no longer be in time
        rejected,    // it came over `link`, and failed the node's check
        redundant,   // it came over `link` or waited for it, and held nothing that was still needed
    };
    Time time;
    std::size_t link;
    const Packet& packet;
    Reason reason;
};

// The number of packets that wait for a link may have changed.
struct QueueLength {
    Time time;
    std::size_t link;
    std::size_t packets;
};

// A source took a block of data, which has a row for each data packet.
struct Taken {
    Time time;
    std::size_t node;
    std::uint32_t block;
};

// A sink handed one data packet to its application.
struct Delivered {
    Time time;
    std::size_t node;
    std::uint32_t block;
    std::size_t row;
    const Matrix& symbols;
};

// The last packet of a group has gone, and every node has been told.
struct GroupGone {
    GroupId group;
};

// From now until the next such event, the processor works for this node. `nobody` stands for the runtime and observers.
struct Computing {
    static constexpr std::size_t nobody = SIZE_MAX;
    std::size_t node;
};

// Publishes that the processor works for `node` while this object lives, and for `afterwards` then.
class ComputingFor {
  public:
    ComputingFor(const EventStream& events, std::size_t node, std::size_t afterwards = Computing::nobody)
        : events_(events), afterwards_(afterwards) {
        events.publish(Computing{node});
    }
    ComputingFor(const ComputingFor&) = delete;
    ComputingFor& operator=(const ComputingFor&) = delete;
    ~ComputingFor() { events_.publish(Computing{afterwards_}); }

  private:
    const EventStream& events_;
    std::size_t afterwards_;
};

}  // namespace lrpcsim::channel
