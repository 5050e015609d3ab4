#pragma once

#include "channel/lattice/combination.hpp"
#include "channel/runtime/packet.hpp"

namespace lrpcsim::channel {

// How a radio decoded a damaged packet, for the log. It is an event, which follows that packet's Damaged.
struct RadioReception {
    GroupId group;
    std::uint64_t slot;                       // counted from the start of the run
    std::vector<std::size_t> links;           // as they are drawn: one from each sender that it heard
    std::vector<LatticeInteger> combination;  // the integer coefficient of each of those links
    double snr_db;                            // the combination's effective SNR
};

}  // namespace lrpcsim::channel
