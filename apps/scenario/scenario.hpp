#pragma once

#include <memory>
#include <set>

#include "apps/scenario/document.hpp"
#include "apps/scenario/parameters.hpp"
#include "channel/simulation/simulator.hpp"

namespace lrpcsim::app {

// One scheme at one point of the sweep: a line of the results.
struct Entry {
    std::string name;
    std::string kind;
    Json point;
    std::size_t point_index;
    Parameters parameters;
    std::uint64_t seed;
    channel::GenerationId generations;
    std::size_t replications;
    std::shared_ptr<const channel::Network> network;
    double min_cut_bps;
    std::shared_ptr<const channel::Scheme> scheme;
    channel::Traffic traffic;
    channel::Payloads payloads;
    double round_trip_s = 0;

    // The schemes of a point and replication draw from the same random streams.
    channel::Session session(std::size_t replication) const;
};

// A scenario that has been checked at every point, and is ready to run.
struct Scenario {
    std::string name;
    Document document;
    std::vector<Entry> entries;
    std::set<std::string> warnings;
};

// Throws InputError.
Scenario load_scenario(const Document& document);

// The document with the defaults written out that hold for every entry.
Document with_defaults(const Scenario& scenario);

}  // namespace lrpcsim::app
