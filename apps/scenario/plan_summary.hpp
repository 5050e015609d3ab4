#pragma once

#include "apps/formats/fields.hpp"
#include "channel/session/session.hpp"

namespace lrpcsim::app {

// A scheme's plan in the terms of the network that the user drew. Members have the names of their keys in
// docs/formats.md.
struct PlanSummary {
    struct Path {
        std::vector<std::string> nodes;  // from a source to the sink
        std::vector<std::size_t> links;
        double rate_bps = 0;      // at which the source sends on it, in whole packets
        double arriving_bps = 0;  // the part of rate_bps that is expected to reach the sink
    };
    struct Sink {
        std::string sink;
        std::vector<Path> paths;  // the fastest first
    };
    // A change to the plan that a short run tried. Only the results of version 0.3.0 have any.
    struct Trial {
        std::string change;
        bool adopted = false;
        double goodput_before_bps = 0, goodput_after_bps = 0;
    };

    std::string status;           // of the linear program's solver
    std::size_t token_bytes = 0;  // the bytes that routing tokens add to a packet
    std::size_t later_plans = 0;  // plans after the first, which outages brought into force
    std::vector<Sink> sinks;      // under the first plan
    std::vector<Trial> trials;
    bool omits_bad_links = false;  // not saved
    // Not saved: when each later plan would first come into force, and the worst status up to that plan.
    std::vector<std::pair<double, std::string>> changes;

    // As it stands after a run of this length.
    PlanSummary after(double seconds) const;
};

// As it stands at the start of a run.
PlanSummary summary_of(const channel::Session& session);
// Empty if the plans are proven to be the best.
std::string solver_warning(const PlanSummary& plan);

template <class Io>
void fields(Io& io, PlanSummary::Path& x) {
    io("nodes", x.nodes);
    io("links", x.links);
    io("rate_bps", x.rate_bps);
    io("arriving_bps", x.arriving_bps);
}

template <class Io>
void fields(Io& io, PlanSummary::Sink& x) {
    io("sink", x.sink);
    io("paths", x.paths);
}

template <class Io>
void fields(Io& io, PlanSummary::Trial& x) {
    io("change", x.change);
    io("adopted", x.adopted);
    io("goodput_before_bps", x.goodput_before_bps);
    io("goodput_after_bps", x.goodput_after_bps);
}

template <class Io>
void fields(Io& io, PlanSummary& x) {
    io("status", x.status);
    io("token_bytes", x.token_bytes);
    io("later_plans", x.later_plans);
    io("sinks", x.sinks);
    io("trials", x.trials);
}

}  // namespace lrpcsim::app
