#pragma once

#include <set>
#include <vector>

#include "channel/network/network.hpp"

namespace lrpcsim::channel {

// The links that mixed packets take, and how they connect. Vectors have an entry for each link.
struct Multicast {
    double cut_bps = 0;            // the min-cut, after losses
    std::vector<double> flow_bps;  // what arrives over the link for the sink that needs it most
    std::vector<bool> used;        // has flow, or is a spare link that leads towards a sink
    std::vector<bool> splits;      // carries only part of what its sender has for some sink
    // The links whose packets it mixes. Where the links form a cycle, these connections seldom do.
    std::vector<std::vector<std::size_t>> inputs;
    std::vector<std::set<std::size_t>> flow_inputs;  // those of them that some sink's flow takes before it
};

// `arriving_bps` is each link's rate less its losses, which leave the share `kept`; or 0 if it may not be used. Among
// flows that keep the min-cut, low costs are preferred, and so are links that another sink uses already.
Multicast choose_multicast(const Network& network, const std::vector<double>& arriving_bps,
                           const std::vector<double>& kept, const std::vector<Time>& link_costs);
// Adds those of the `fit` links that lead towards a sink and lie on no cycle.
void add_spare_links(const Network& network, const std::vector<bool>& fit, Multicast& multicast);

}  // namespace lrpcsim::channel
