#pragma once

#include "channel/planning/simplex.hpp"
#include "channel/planning/slots.hpp"

// The highest rate at which all sources of an unfolded network can send at once, if packets are mixed, and the shares
// of the radios' time that give it. Every cut must carry that rate for each source on its far side from a sink.
namespace lrpcsim::channel {

// The input of share_out(). Vectors have an entry for each link, or for each turn.
struct Capacities {
    std::vector<double> bps;         // of what arrives, if its turn had all the time; 0 if it may not be used
    std::vector<double> turn_costs;  // for choosing among equals: a small share of the rate; none if empty
    // If not empty, no slots are sought: the turns of each group share one unit of time, and groups are independent.
    std::vector<std::size_t> time_groups;

    // Derives the capacities of air links and transmit links from those of the receive links. A transmitter's packet
    // counts once if any listener hears it. `heard_shares` is by link: the share of packets that a receive link gets.
    void fill_in_turns(const Network& network, const std::vector<double>& turn_bps,
                       const std::vector<double>& heard_shares);
};

struct Sharing {
    double each_bps = 0;              // the rate of each source
    double most_bps = 0;              // with time groups: no sharing gives more, even if the search was cut short
    std::vector<double> turn_shares;  // by turn: its share of the time
    std::vector<Slot> slots;
    SolverStatus status = SolverStatus::optimal;
    std::size_t rounds = 0;  // the linear programs that were solved
};

Sharing share_out(const Network& network, const Capacities& capacities);

}  // namespace lrpcsim::channel
