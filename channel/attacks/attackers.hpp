#pragma once

#include <span>

#include "channel/attacks/disguise.hpp"
#include "channel/generations/events.hpp"
#include "channel/runtime/runtime.hpp"
#include "channel/session/session.hpp"

namespace lrpcsim::channel {

// The relays that lie, which act as one. They know the network, the plan, the scheme's public parts and the schedule,
// and they see the packets that they send. They never see the data itself, a shared key or a secret code.
class Attackers final : public Adversary {
  public:
    // They watch `events` for rounds that begin, so that they can prepare a disguise. They read only a round's
    // coefficients and routes, which follow from the public schedule.
    Attackers(const Session& session, EventStream& events);

    std::string_view tamper(std::size_t node, Packet& packet) override;

  private:
    struct Generation {
        std::uint16_t attempt = 0;
        Matrix codewords;  // of a disguise: what it adds to the rows. Empty if there is none
        std::size_t jammed = 0;
        std::size_t stripe = 0;
        Matrix symbol;
    };

    void foresee(std::span<const TokenPacketPtr> round);
    bool passes_a_disguiser(const Route& route) const;
    Matrix codeword_for(const Matrix& honest, const Matrix& own);
    Matrix in_all_stripes(const Matrix& codeword);
    // Each gives an error for the payload.
    Matrix forge(const Packet& packet);
    Matrix jam(Generation& generation);

    const Session& session_;
    const Scheme& scheme_;
    const Ring& ring_;
    const LrpcCode* public_lrpc_;
    std::optional<LowRankCodewords> low_rank_;
    Rng rng_;
    std::map<GroupId, Generation> generations_;
};

}  // namespace lrpcsim::channel
