#pragma once

#include <map>

#include "channel/links/gaussian.hpp"
#include "channel/session/session.hpp"

namespace lrpcsim::channel {

// The medium of a receiver with `superpose`. Its senders are taken to line up the packets that a relay would combine,
// and the receiver hears one noisy integer combination of them.
class Air {
  public:
    Air(const Session& session, std::size_t node);

    // Replaces the packet's symbols, which have a row for each sender, with the one row that the receiver hears.
    // `senders` has a token for each row, whose route tells the sender's link and so its gain.
    void add_up(TokenPacket& packet, const Tokens& senders);

  private:
    const Session& session_;
    std::map<std::size_t, GaussianChannel> channels_;  // by the link of the first sender
};

}  // namespace lrpcsim::channel
