#pragma once

#include "channel/generations/repair.hpp"

namespace lrpcsim::channel {

// Which of a radio's listeners carry on the tokens of its packet. A plain packet's tokens keep to their tree. A mixed
// packet's token may be taken by any listener that is on a route to its sink, in the shares that the plan gives those
// routes, as in opportunistic routing (ExOR and MORE). The listeners are taken to agree on this for free.
class Handover {
  public:
    // What a listener made of a slot, and the tokens that it takes.
    struct Reception {
        std::size_t rx_link;
        bool has_heard = false;
        std::vector<bool> holds;  // by transmitter: its packet is part of what was decoded
        Tokens tokens;
    };

    // `transmitter` is the place of the transmit link in its turn.
    Handover(const Session& session, std::size_t tx_link, std::size_t transmitter);

    // Takes the tokens of the transmitter's next packet, which give_out() then assigns over one or more slots.
    void begin(const TokenPacket& packet);
    // Whether the packet has a token left that this listener could take.
    bool awaits(std::size_t rx_link) const;
    // After a slot, moves pending tokens into the `receptions` of listeners that can take them. A listener gets one
    // equation, so it takes at most one token for each sink. A token waits for the next slot if all its listeners that
    // heard have taken another transmitter's. If none heard, the token is lost unless `may_retry`.
    void give_out(std::span<Reception> receptions, bool may_retry);
    bool is_done() const { return pending_.empty(); }
    void close(GenerationId generation);

  private:
    // A route that goes on from this transmit link.
    struct Onward {
        std::uint32_t route;
        std::uint16_t hop;  // of its receive link
        std::size_t rx_link;
        double share;     // of its sink's tokens on the transmit link
        double owed = 0;  // tokens by which it is behind that share
    };
    // The packet's part for one sink: a token, a repair packet's tally, or nothing.
    struct Part {
        std::size_t sink;
        Tokens tokens;
    };

    void follow(const Plan& plan);
    bool may_take(const Onward& onward, const Part& part) const;
    // Returns whether the part needs no further slot.
    bool give(Part& part, std::span<Reception> receptions, bool may_retry);
    Onward& choose(const Part& part, std::span<Onward* const> able, std::span<Reception> receptions) const;

    const Session& session_;
    std::size_t tx_link_, transmitter_;
    const Plan* plan_ = nullptr;
    std::map<std::size_t, std::vector<Onward>> onward_;  // by sink
    std::map<std::size_t, RepairReceiver> repairs_;      // by sink, on behalf of all its listeners
    Header header_;
    std::vector<Part> pending_;
};

}  // namespace lrpcsim::channel
