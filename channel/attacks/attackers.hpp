#pragma once

#include <span>

#include "channel/attacks/disguise.hpp"
#include "channel/session/session.hpp"

namespace lrpcsim::channel {

// The relays that lie, which act as one. They know the network, the plan, the scheme's public parts and the schedule,
// and they see the packets that they send. They never see the data itself, a shared key or a secret code.
class Attackers {
  public:
    explicit Attackers(const Session& session);

    // Shows the attackers a round as it begins, so that they can prepare a disguise. They read only its coefficients
    // and routes, which follow from the public schedule.
    void foresee(std::span<const TokenPacket> round);
    // Changes a packet that a node is about to send. Returns the attack's name, or nothing if it left the packet alone.
    std::string_view tamper(std::size_t node, TokenPacket& packet);
    // No more packets of the generation will be sent.
    void close(GenerationId generation) { generations_.erase(generation); }

  private:
    struct Generation {
        Matrix codewords;  // of a disguise: what it adds to the rows. Empty if there is none
        std::size_t jammed = 0;
        std::size_t stripe = 0;
        Matrix symbol;
    };

    bool passes_a_disguiser(const Token& token) const;
    Matrix codeword_for(const Matrix& honest, const Matrix& own);
    Matrix in_all_stripes(const Matrix& codeword);
    // Each gives an error for the payload.
    Matrix forge(const TokenPacket& packet);
    Matrix jam(Generation& generation);

    const Session& session_;
    const Scheme& scheme_;
    const Ring& ring_;
    const LrpcCode* public_lrpc_;
    std::optional<LowRankCodewords> low_rank_;
    Rng rng_;
    std::map<GenerationId, Generation> generations_;
};

}  // namespace lrpcsim::channel
