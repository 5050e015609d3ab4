#pragma once

#include "channel/network/packet.hpp"
#include "channel/planning/pacer.hpp"

namespace lrpcsim::channel {

// What the source holds of one generation. The source decides when to send, and this what.
class Supply {
  public:
    virtual ~Supply() = default;

    // With feedback: how many packets will have been sent at the end of the next round.
    virtual std::size_t target_after(std::size_t sent, const Pacer& pacer, bool time_to_spare) const = 0;
    // Gives its symbols to the packet that follows `sent` others, in a round that ends at `target`.
    virtual void fill(Packet& packet, std::size_t sent, std::size_t target, Rng& rng) = 0;
    virtual void acknowledge(const Ack& /*ack*/) {}
    // Whether every sink has all of it, though some may still lack another source's part.
    virtual bool is_done() const { return false; }
};

}  // namespace lrpcsim::channel
