#pragma once

#include <vector>

#include "channel/links/link.hpp"

namespace lrpcsim::channel {

// How the packets of one link into a node drive one link out of it.
struct Feed {
    std::size_t input;  // the incoming link's place among the node's
    Time hold = 0;      // its packets wait this long for those that left the source with them on slower paths
    double credit = 0;  // packets to send for each one that was sent to the node
};

struct LinkPlan {
    bool used = false;
    std::size_t input = 0;  // its place among its receiver's links
    double rate_bps = 0;    // what it is to carry
    double loss = 0;
    bool splits = false;
    std::vector<Feed> feeds;
    std::uint64_t routes = 0;  // for plain packets: a bit for each stream that it carries

    bool carries(std::size_t route) const { return (routes >> route) % 2 == 1; }
};

struct NodePlan {
    std::vector<std::size_t> inputs;  // the links that are used
    std::vector<std::size_t> outputs;
    Time ack_delay = 0;  // of the shortest path from the source
};

// The source makes packets for each stream at its rate, and sends each on all of its links.
struct Stream {
    std::vector<std::size_t> outputs;  // their places among the source's
    double rate_bps;
};

// The fixed schedule of a run: docs/model.md describes it. Every node works it out from the scenario alone.
struct Plan {
    std::vector<LinkPlan> links;
    std::vector<NodePlan> nodes;
    std::vector<Stream> streams;
    std::size_t round_multiple = 1;  // a round of the source ends at a multiple of this
    // Packets that the source sends for each that the worst sink can use; and the part of that which is due to links
    // that serve other sinks, not to loss.
    double source_overhead = 1;
    double source_split = 1;
    Time round_trip = 0;     // from the source's sending a packet to the last acknowledgement that it can cause
    bool is_uneven = false;  // packets take varying times on a link, as it repeats some

    // For each link: its packets for each that the source makes.
    std::vector<double> link_shares() const;
};

// What relays do with a damaged packet.
enum class Damage { spreads, is_dropped };

// For mixed packets: a multicast flow that fills the min-cut. Every sink must be reachable.
Plan plan_mixing(const Network& network, const std::vector<Link>& links, bool feedback,
                 Damage damage = Damage::spreads);

// The cut-set bound: no scheme's worst sink can do better.
double bound_bps(const Network& network, const std::vector<Link>& links);
// About the rank of the errors that a mixed generation of this size collects in the whole network.
Spread usual_errors(const Network& network, const PacketShape& shape, std::size_t size);

}  // namespace lrpcsim::channel
