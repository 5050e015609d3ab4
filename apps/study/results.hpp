#pragma once

#include <map>
#include <set>

#include "apps/scenario/parameters.hpp"
#include "apps/study/statistics.hpp"
#include "apps/study/timing.hpp"
#include "channel/schemes/scheme_type.hpp"
#include "channel/simulation/tally.hpp"

// What a network study found. Members have the names of their keys in docs/formats.md.
namespace lrpcsim::app {

using Counts = std::map<std::string, std::uint64_t, std::less<>>;

struct FileResult {
    std::string sink;
    bool arrived = false;
    std::string reason;  // if not
};

// One scheme at one point of the sweep.
struct EntryResult {
    struct Latency {
        double mean, median, p95, p99;
    };
    struct AtRank {
        std::size_t rank;
        channel::OutcomeCounts outcomes;
    };
    struct AtSink {
        std::string sink;
        channel::OutcomeCounts outcomes;
    };
    struct OnLink {
        std::size_t link;
        std::string from, to;
        channel::LinkCounts counts;
        double load;
    };

    std::string scheme;
    std::string kind;
    Json point;
    channel::OutcomeCounts outcomes;
    double goodput_bps = 0;
    std::optional<Interval> goodput_interval_bps;
    std::optional<double> packet_goodput_bps;
    double min_cut_bps = 0;
    double min_cut_share = 0;
    std::optional<double> failure_rate;
    std::optional<Interval> failure_rate_interval;
    std::optional<Latency> latency_s;
    std::uint64_t packets_sent = 0;
    std::uint64_t generations = 0;
    std::size_t replications = 0;
    double simulated_s = 0;
    std::string ring;
    double payload_bytes = 0;
    double packet_bits = 0;
    double data_bits = 0;
    Parameters parameters;
    Counts reasons;
    Counts decoders;
    std::vector<AtRank> error_ranks;
    std::size_t network = 0;
    std::vector<AtSink> sinks;
    std::vector<OnLink> links;
    std::vector<FileResult> files;
    std::optional<std::uint64_t> unverified;  // of a live run
    Json dropped;                             // the same: each node's counts

    const channel::SchemeType& type() const { return channel::scheme_type(kind); }
};

// Where the lead in goodput changes between an LRPC scheme and a rival.
struct Crossover {
    struct Change {
        bool overtakes;
        std::array<Json, 2> between;
        double estimate;
        bool intervals_overlap;
    };
    std::string scheme, rival, key;
    Json point;  // the other swept keys
    std::optional<bool> ahead_at_first;
    std::vector<Change> changes;
};

struct NetworkResult {
    struct Node {
        std::string id, role;
        bool faulty;
        std::optional<double> latitude, longitude;
        bool operator==(const Node&) const = default;
    };
    struct Link {
        std::string from, to;
        double rate_bps, delay_s;
        bool operator==(const Link&) const = default;
    };
    std::vector<Node> nodes;
    std::vector<Link> links;
    bool operator==(const NetworkResult&) const = default;
};

struct Results {
    std::string program_version;
    std::string name;
    Timing timing;
    std::set<std::string> warnings;
    std::vector<EntryResult> entries;  // "results"
    std::vector<Crossover> crossovers;
    std::vector<NetworkResult> networks;
    bool live = false;
};

// The document of `run --json` and results.json. Reading throws Json::exception if it is not whole.
Json document_of(const Results& results);
Results results_from(const Json& document);

template <class Io>
void fields(Io& io, FileResult& x) {
    io("sink", x.sink);
    io("arrived", x.arrived);
    io.if_set("reason", x.reason);
}

}  // namespace lrpcsim::app
