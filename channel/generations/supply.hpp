#pragma once

#include <span>

#include "channel/generations/token_packet.hpp"
#include "lrpcsim/random.hpp"

namespace lrpcsim::channel {

class Dispatcher;

// The sources' state for one generation. The Source decides when a round begins, and the Supply what the round holds.
class Supply {
  public:
    virtual ~Supply() = default;

    // Adds the next round's packets, each with its symbols, row and tokens, and takes their routes from the
    // dispatcher. It adds none once the budget is spent.
    virtual void fill_round(Dispatcher& dispatcher, std::vector<TokenPacketPtr>& packets, Rng& rng) = 0;
    // Takes an acknowledgement from a sink that had not yet accepted the generation.
    virtual void acknowledge(const Ack& ack, Dispatcher& dispatcher) = 0;
};

}  // namespace lrpcsim::channel
