#pragma once

#include <algorithm>
#include <vector>

#include "channel/links/link.hpp"
#include "channel/planning/slots.hpp"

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
    std::uint64_t routes = 0;   // for plain packets: a bit for each stream that it carries
    bool is_in_a_loop = false;  // its packets lead to some of those that earn its credit, so it waits for none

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

// A schedule: docs/model.md describes it. Every node works it out from the scenario alone.
struct Plan {
    std::vector<LinkPlan> links;
    std::vector<NodePlan> nodes;
    std::vector<Stream> streams;
    std::vector<Slot> slots;         // of the radios
    std::size_t round_multiple = 1;  // a round of the source ends at a multiple of this
    // Packets that the source sends for each that the worst sink can use; and the part of that which is due to links
    // that serve other sinks, not to loss.
    double source_overhead = 1;
    double source_split = 1;
    Time round_trip = 0;     // from the source's sending a packet to the last acknowledgement that it can cause
    bool is_uneven = false;  // packets take varying times on a link, as it repeats some
    double worth_bps = 0;    // a rough goodput

    // By which plans are compared. Twice the round trip must bring 3.5% more.
    double merit() const { return worth_bps * std::pow(to_seconds(round_trip), -0.05); }
    // Where the source's links serve different sinks, each sink sees only a part of the budget, so a default one grows.
    double budget_growth(bool feedback) const { return std::max(1.0, source_split / (feedback ? 2 : 1)); }
    // Whether sinks get random mixtures, which over a small ring are often dependent.
    bool leaves_rank_to_chance() const;
    // For each link: its packets for each that the source makes.
    std::vector<double> link_shares() const;
};

// Ways to use a network, between which no estimate can choose.
struct Tactics {
    bool superposes = true;          // if the air allows it
    bool closes_loops = true;        // otherwise credit goes round a loop only once
    bool repeats_broadcasts = true;  // if links have retries, until every listener has the packet
    bool shuns_chance = false;       // it looks for a plan that does not leave the rank to chance
    double errors_borne = 0;         // a link with up to this many scattered errors in a packet is planned for as clean
};

// What a plan is made from.
struct Terrain {
    const Network& network;
    const std::vector<Link>& links;
    bool feedback;
    std::size_t packets;                                             // the budget of a generation
    std::vector<bool> open = std::vector<bool>(links.size(), true);  // the links to choose from; they reach every sink
    Tactics tactics;
    std::size_t default_packets = 0;  // as in Traffic
};

// What damage does to a scheme.
struct Tolerance {
    std::size_t packets;  // that a sink needs if none is damaged
    double errors = 0;    // the rank that it can bear
    double packets_per_error = 0;
    bool relays_drop = false;  // a damaged packet is only a lost one
};
// The share of a link's packets that are of use to its receiver.
double kept_share(const Link& link, const Tolerance& tolerance);

// For mixed packets: a multicast flow that fills the min-cut.
Plan plan_mixing(const Terrain& terrain, const Tolerance& tolerance);

// About the rank of the errors that a mixed generation of this size collects in the whole network.
Spread usual_errors(const Network& network, const PacketShape& shape, std::size_t size, double drop_above = 1);

}  // namespace lrpcsim::channel
