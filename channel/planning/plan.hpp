#pragma once

#include <algorithm>
#include <vector>

#include "channel/links/link.hpp"
#include "channel/planning/simplex.hpp"
#include "channel/planning/slots.hpp"

namespace lrpcsim::channel {

// A path from a source to a sink, along which tokens travel. In an unfolded network it begins at the hub.
struct Route {
    struct Hop {
        std::size_t link;
        double packets = 1;  // that the link sends for each token that the source issues, repair packets included
        double repairs = 0;  // repair packets for each token that the link carries
    };
    std::size_t sink;    // its place among the sinks
    std::size_t source;  // its place among the sources
    std::vector<Hop> hops;
    double rate_bps;       // at which the source issues its tokens, counting each as a whole packet
    std::size_t tree = 0;  // of plain packets: the tree of which it is a branch
    double share = 1;      // of the tokens that its source issues to its sink
    double survival = 1;   // the share of its tokens that reach the sink
};

// What a plan asks of one link.
struct LinkPlan {
    bool used = false;
    bool repairs = false;                  // it sends repair packets
    std::size_t sinks = 0;                 // the sinks whose routes take the link; for plain packets, the trees
    double rate_bps = 0;                   // what it is to carry
    double usable_bps = 0;                 // the most that it could, on average
    double least_rate = 1, peak_rate = 1;  // as in Link
    double burst = 0;                      // the mean length of a run of losses, in packets, if they come in runs
};

// Which routes are used, and how fast: docs/model.md describes it. Every node works it out from the scenario alone.
struct Plan {
    std::vector<Route> routes;
    std::vector<Slot> slots;  // of the radios
    SolverStatus status = SolverStatus::optimal;
    std::size_t solver_rounds = 0;  // that sharing out the radios' time took
    bool mixes = true;              // relays may combine packets; false for plain packets on trees
    bool omits_bad_links = false;

    // `complete` fills in the rest.
    std::vector<LinkPlan> links;
    double source_bps = 0;     // of the packets that count against the source's budget
    double delivered_bps = 0;  // of the tokens that reach the worst sink, with its own data counted as delivered
    double source_split = 1;   // the source's packets for each that a sink gets, since its links serve different sinks
    Time generation_time = 0;  // from the opening of one generation to that of the next
    Time round_trip = 0;       // from the source's sending a packet to the last acknowledgement that it can cause
    double estimated_goodput_bps = 0;  // set by the planner from goodput_estimate.hpp; merit() reads it

    // The score by which plans are compared. A plan with twice the round trip must promise 0.7% more goodput, so that a
    // slow path that adds little is left out.
    double merit() const { return estimated_goodput_bps * std::pow(to_seconds(round_trip), -0.01); }
    // The factor by which a default budget grows. Where the source's links serve different sinks, each sink sees only a
    // part of the budget.
    double budget_growth(bool feedback) const { return std::max(1.0, source_split / (feedback ? 2 : 1)); }
    // A link's packets for each of the source's.
    double link_share(std::size_t link) const { return links[link].rate_bps / source_bps; }
};

// Choices that the goodput estimate cannot make. Each is a scenario key, which tune = "auto" searches.
struct PlanOptions {
    bool takes_turns = false;        // radios never transmit at once, even if AirSettings::superpose allows it
    bool repeats_broadcasts = true;  // a radio's `retries` apply also in turns with several listeners
    bool uses_noisy_links = false;   // a link's scattered errors, which the estimate judges by rank, count as none
    bool follows_trees = false;      // mixed packets take the routes that plain ones would
    bool avoids_bad_links = true;    // plans leave out links that do more harm than good
};

// A planner's input. `links` has a Link for each of the network's, and `packet_bits` includes the header.
struct PlanningProblem {
    const Network& network;
    const std::vector<Link>& links;
    double packet_bits;
    bool feedback;
    std::size_t packets;                                             // the budget of a generation
    std::vector<bool> open = std::vector<bool>(links.size(), true);  // the links to choose from; they reach every sink
    PlanOptions plan_options;
    std::size_t default_packets = 0;  // as in Traffic

    double budget_under(const Plan& plan) const {
        return default_packets > 0 ? double(default_packets) * plan.budget_growth(feedback) : double(packets);
    }
};

// A scheme's ability to correct errors, as the planner models it.
struct Tolerance {
    std::size_t packets;           // that a sink needs if none is damaged
    double errors = 0;             // the highest error rank that a sink can correct
    double packets_per_error = 0;  // the extra packets that a sink needs for each unit of error rank
    bool damage_is_loss = false;   // a damaged packet is only a lost one

    // The share of a link's packets that its receiver passes on.
    double kept_share(const Link& link) const {
        return (1 - link.loss_share()) * (damage_is_loss ? 1 - link.damage_share() : 1);
    }
};

// Completes a plan that has only routes and slots, whose rates need be right only relative to each other. Chooses the
// number of repair packets, scales the rates to fill the network, and derives the other fields but the estimated
// goodput.
Plan complete(Plan plan, const PlanningProblem& problem, const Tolerance& tolerance);

// By place among the sinks: the delay of the shortest path from the farthest source, which acknowledgements take.
std::vector<Time> ack_delays(const Network& network);

}  // namespace lrpcsim::channel
