#pragma once

#include <optional>

#include "channel/network/packet.hpp"
#include "channel/network/time.hpp"

namespace lrpcsim::channel {

// The part of a node that makes packets. It does no I/O and reads no clock, so both runtimes can drive it.
// Inputs and outputs are numbered as in the node's plan.
class Sender {
  public:
    virtual ~Sender() = default;

    virtual void receive(std::size_t /*input*/, const Packet& /*packet*/, Time /*now*/) {}
    // When send() may next have a packet for the output, unless something arrives first.
    virtual Time ready_at(std::size_t output) const = 0;
    // Called when the link is free. If it returns nothing, ready_at() has moved past `now`.
    virtual std::optional<Packet> send(std::size_t output, Time now) = 0;
    // No more packets of the generation will come.
    virtual void close(GenerationId /*generation*/) {}

    // Only for a source: an answer came; and whether a full window kept a link idle more than now and then.
    virtual void acknowledge(const Ack& /*ack*/, Time /*now*/) {}
    virtual bool window_limited() const { return false; }
};

}  // namespace lrpcsim::channel
