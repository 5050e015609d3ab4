#pragma once

#include <cstdint>
#include <memory>

#include <boost/container/small_vector.hpp>
#include <boost/smart_ptr/local_shared_ptr.hpp>

#include "lrpcsim/matrix.hpp"

namespace lrpcsim::channel {

using GroupId = std::uint64_t;

// A label that a protocol puts on packets that belong together, such as those of a generation. The runtime does not
// know what it stands for. It draws one rank error for each group, and tells the nodes when a group has left the
// network.
struct Group {
    GroupId id = 0;
    std::uint16_t attempt = 0;  // each attempt gets a rank error of its own
    // A reference count from Context::open_group(). Every packet of the group holds a copy, and so does every queue or
    // node that may still make one. It is empty if nobody needs to know when the group has gone, and after a socket.
    boost::local_shared_ptr<void> ticket;

    std::uint64_t label() const { return id << 16 | attempt; }
};

// Names one try at sending a packet over a link. The ids of a run count from 1, in the order of sending.
struct TransmissionId {
    std::uint64_t number = 0;
    std::size_t link = 0;

    explicit operator bool() const { return number > 0; }
};

// The transmissions whose packets were forwarded or mixed to make a packet. A source's own packet has none.
using Inputs = boost::container::small_vector<TransmissionId, 4>;

// What the runtime sees of a packet. A protocol derives from it to add its header, which links never damage. All
// packets of a run are the protocol's own, so it may cast them back with as().
struct Packet {
    Packet() = default;
    Packet(const Packet&) = default;
    Packet(Packet&&) = default;
    Packet& operator=(const Packet&) = default;
    Packet& operator=(Packet&&) = default;
    virtual ~Packet() = default;

    Matrix symbols;  // one row, or none in feedback
    Group group;
    double bits = 0;      // on a link, with the header; 0 for the size that Protocol::make_link() gave the link
    TransmissionId last;  // the transmission that carried it last, which the runtime sets
};
using PacketPtr = std::unique_ptr<Packet>;

template <class Derived>
std::unique_ptr<Derived> as(PacketPtr packet) {
    return std::unique_ptr<Derived>(static_cast<Derived*>(packet.release()));
}

}  // namespace lrpcsim::channel
