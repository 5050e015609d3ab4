#pragma once

#include "channel/planning/slots.hpp"

// The highest rate at which all sources of an unfolded network can send at once, if packets are mixed, and the shares
// of the radios' time that give it. Every cut must carry that rate for each source on its far side from a sink.
namespace lrpcsim::channel {

// Vectors have an entry for each link, or for each turn.
struct Capacities {
    std::vector<double> bps;         // of what arrives, if its turn had all the time; 0 if it may not be used
    std::vector<double> turn_costs;  // for choosing among equals: a small share of the rate; none if empty

    // From the ears: a talker's packet counts once, if any listener hears it.
    void fill_in_turns(const Network& network, const std::vector<double>& turn_bps,
                       const std::vector<double>& heard_shares);
};

struct Sharing {
    double each_bps = 0;
    double most_bps = 0;  // no schedule gives more. It is the same, unless the search ran out of time
    std::vector<double> turn_shares;
    double busy_share = 0;  // of the radios' time
    std::vector<Slot> slots;
};

Sharing share_out(const Network& network, const Capacities& capacities);

}  // namespace lrpcsim::channel
