#pragma once

#include <map>

#include "channel/generations/token_packet.hpp"
#include "channel/session/session.hpp"

// A link may follow a batch with repair packets, which are combinations of the batch's packets.
namespace lrpcsim::channel {

// A row of `count` random units (invertible elements) of the ring.
Matrix random_units(const Ring& ring, std::size_t count, Rng& rng);

// The coefficients of a repair packet over its batch, which both ends derive from the header. A batch's first repair
// packet has unit coefficients, so it makes up for any one loss. Later ones have uniform coefficients.
Matrix repair_coefficients(const Ring& ring, const Header& header);

// The receiving end of a link that repairs.
class RepairReceiver {
  public:
    explicit RepairReceiver(const Session& session) : session_(&session) {}

    // Gives a packet that has arrived the tokens that it is to carry on. A repair packet that is independent of what
    // the link has delivered takes a lost token of each sink, and any other takes none.
    void receive(const Header& header, Tokens& tokens);
    // No more packets of the generation will come.
    void close(GenerationId generation);

  private:
    struct Batch {
        std::vector<bool> heard;  // by position
        Tokens passed_on;
        std::vector<Header> repairs;  // that were of use
        std::size_t covered = 0;      // the positions for which a repair packet may have stood in
        Tokens sent;                  // the tally of those
    };

    bool is_independent(const Batch& batch) const;

    const Session* session_;
    std::map<std::pair<RoundKey, std::uint16_t>, Batch> batches_;
};

}  // namespace lrpcsim::channel
