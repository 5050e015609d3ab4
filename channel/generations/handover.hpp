#pragma once

#include "channel/generations/repair.hpp"
#include "channel/radio/access.hpp"

namespace lrpcsim::channel {

// Which of a radio's listeners carry on the tokens of its packet. A plain packet's tokens keep to their tree. A mixed
// packet's token may be taken by any listener that is on a route to its sink, in the shares that the plan gives those
// routes, as in opportunistic routing (ExOR and MORE). The listeners are taken to agree on this for free.
class TokenHandover final : public Handover {
  public:
    TokenHandover(const Session& session, std::size_t tx_link, std::size_t transmitter);

    const std::vector<bool>& begin(const Packet& packet) override;
    bool is_awaited_by(std::size_t rx_link, bool is_first_try) const override;
    // A listener gets one equation, so it takes at most one token for each sink. A token waits for the next slot if all
    // its listeners that heard have taken another transmitter's. If none heard, the token is lost unless `may_retry`.
    bool give_out(std::span<Listening> listeners, bool may_retry) override;
    void close(GroupId group) override;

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
    bool give(Part& part, std::span<Listening> listeners, bool may_retry);
    Onward& choose(const Part& part, std::span<Onward* const> able, std::span<Listening> listeners) const;

    const Session& session_;
    std::size_t tx_link_, transmitter_;
    const Plan* plan_ = nullptr;
    std::map<std::size_t, std::vector<Onward>> onward_;  // by sink
    std::map<std::size_t, RepairReceiver> repairs_;      // by sink, on behalf of all its listeners
    Header header_;
    std::vector<Part> pending_;
};

// The link layer of the protocol of generations.
class TokenRadioAccess final : public RadioAccess {
  public:
    explicit TokenRadioAccess(const Session& session) : session_(session) {}

    PacketShape shape() const override { return session_.scheme().shape(); }
    double drop_above() const override { return session_.traffic().drop_above; }
    std::uint64_t node_seed(std::size_t node) const override { return session_.node_seed(node); }
    const std::vector<Slot>& slots_at(Time now) const override { return session_.plan_at(now).slots; }
    std::unique_ptr<Handover> handover(std::size_t tx_link, std::size_t transmitter) const override {
        return std::make_unique<TokenHandover>(session_, tx_link, transmitter);
    }
    PacketPtr header_for(const Packet& sent, bool is_sum) const override;
    void add_to_header(Packet& heard, const Packet& sent) const override;
    bool passes(std::size_t node, Packet& packet) const override;

  private:
    const Session& session_;
};

}  // namespace lrpcsim::channel
