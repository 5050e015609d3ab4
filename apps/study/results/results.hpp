#pragma once

#include <map>
#include <set>

#include "apps/scenario/parameters.hpp"
#include "apps/scenario/plan_summary.hpp"
#include "apps/study/jobs/timing.hpp"
#include "apps/study/results/inner_fields.hpp"
#include "apps/study/statistics/statistics.hpp"
#include "channel/observers/tally.hpp"
#include "channel/schemes/scheme_type.hpp"

// What a network study found. Members have the names of their keys in docs/formats.md.
namespace lrpcsim::app {

using Counts = std::map<std::string, std::uint64_t, std::less<>>;

// Whether one file of --input reached one sink intact.
struct FileResult {
    std::string sink;
    bool arrived = false;
    std::string reason;  // if not
    std::string source;  // if there are several
};

// In bit/s, with its 95% confidence interval.
struct Goodput {
    double value;
    Interval interval;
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
    struct AtRelay {
        std::string relay;
        channel::OutcomeCounts outcomes;
    };
    struct OnLink {
        std::size_t link;
        std::string from, to;
        std::uint64_t sent, lost, damaged;
        double load;
        std::optional<std::uint64_t> queue_dropped, expired, rejected, waiting;  // empty before version 0.4.0
    };

    struct OverTime {
        double step_s;
        std::vector<double> goodput_bps;
        std::vector<std::optional<double>> delay_s;
    };

    std::string scheme;  // the name that the scenario gives the scheme
    std::string kind;    // the name of its channel::SchemeType
    Json point;
    channel::OutcomeCounts outcomes;
    double goodput_bps = 0;
    std::optional<Interval> goodput_interval_bps;
    std::optional<double> steady_goodput_bps;
    std::optional<Interval> steady_goodput_interval_bps;
    std::optional<double> steady_min_cut_share;
    std::optional<double> wrong_answer_chance;
    std::uint64_t generations_wanted = 0;  // if it was too short to become steady
    // Not saved: by link with outages, the share of the run for which it was down.
    std::map<std::size_t, double> down_shares;
    bool needs_duration = false;  // links may change with time, and the schemes ran for different times
    std::optional<double> duration_s;
    std::string interval_covers;  // if links change during that time
    std::optional<OverTime> over_time;
    // Set only if the source makes its data at a given rate (traffic.rate).
    std::optional<double> offered_bps, unsent_share, on_time_share;
    bool overloaded = false;
    std::optional<Latency> delay_s;
    std::vector<std::array<double, 2>> arrival_curve;
    std::optional<double> bound_bps;  // empty in the results of the first release
    std::optional<double> rank_bound_bps;
    bool errors_by_generation = false;  // some rank error is drawn anew for each generation
    std::optional<double> honest_bound_bps;
    bool guard_is_auto = false, guard_is_proof = false;
    std::optional<double> computation_rate_bps;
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
    Json tuned;                                      // the values that `tune` chose
    std::optional<PlanSummary> plan;                 // empty in the results of releases before 0.3.0
    std::optional<channel::InnerCounts> inner_code;  // at all nodes, if there is one
    std::string not_ranked;                          // why, if it can have no rank whatever its results
    Counts reasons;
    Counts decoders;
    std::vector<AtRank> error_ranks;
    std::size_t network = 0;
    std::vector<AtSink> sinks;
    std::vector<AtRelay> relays;  // those that decode
    std::vector<OnLink> links;
    std::vector<FileResult> files;
    std::optional<std::uint64_t> unverified;  // of a live run
    Json dropped;                             // of a live run: each node's counts of dropped datagrams

    const channel::SchemeType& type() const { return channel::scheme_type(kind); }
    // What tables and plots show: the steady goodput, or else that of the whole run.
    double best_goodput_bps() const { return steady_goodput_bps.value_or(goodput_bps); }
    // The goodput by packet, scaled by best_goodput_bps() ÷ goodput_bps so that it compares with best_goodput_bps().
    std::optional<double> best_packet_goodput_bps() const {
        return packet_goodput_bps && goodput_bps > 0 ? *packet_goodput_bps * best_goodput_bps() / goodput_bps
                                                     : packet_goodput_bps;
    }
    // The worst sink's best_goodput_bps(), as a share of rank_bound_bps.
    std::optional<double> rank_bound_share() const {
        if (rank_bound_bps.value_or(0) == 0) return {};
        return steady_min_cut_share.value_or(min_cut_share) * min_cut_bps / *rank_bound_bps;
    }
    // The data packets of a generation.
    std::size_t data_packets() const {
        return type().code_family.empty() ? parameters.generation_size : parameters.code.k;
    }
    // The interval of the steady goodput; or of the whole run, for a results file that has no bound_bps.
    std::optional<Interval> best_interval_bps() const {
        return bound_bps ? steady_goodput_interval_bps : goodput_interval_bps;
    }
    // Whether the source and the sinks must share a secret code or key that attackers do not know.
    bool needs_a_secret() const { return parameters.secret || parameters.own.value("traffic.shared_key", false); }
    // Whether no attacker of the model can get wrong data accepted.
    bool is_safe() const { return guard_is_proof || parameters.own.value("traffic.shared_key", false); }
    // The sum of one of those counts over the links.
    std::optional<std::uint64_t> on_all_links(std::optional<std::uint64_t> OnLink::*count) const;
    bool is_unsteady() const { return bound_bps && !steady_goodput_bps && files.empty(); }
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

// The scheme with the highest steady goodput at a point, and then those whose intervals overlap its own.
struct Winners {
    Json point;
    std::vector<std::string> schemes;  // none if a run was not steady, or nothing was delivered
    std::optional<double> lead;        // over the next best, as a share of that
};

// The search of an entry with tune = "auto".
struct SearchSummary {
    // It found no better neighbour; nothing got through; its work was spent; or --time-limit or Ctrl-C stopped it.
    static constexpr std::string_view converged = "converged", hopeless = "hopeless", work = "work", time = "time";
    std::size_t entry = 0;
    std::size_t trials = 0;
    std::string end;
};

// What `compare` adds to the results.
struct Comparison {
    struct Answer {
        Json point;
        std::vector<std::string> ranking;  // the best first
        std::string sentence;
    };
    Json held_fixed = Json::object();
    std::vector<std::string> not_searched;
    std::vector<Answer> answers;
};

struct NetworkResult {
    struct Node {
        std::string id, role;
        bool faulty;
        std::optional<double> latitude, longitude;
        bool also_sink = false;
        std::string attack;
        bool decodes = false;
        bool operator==(const Node&) const = default;
    };
    struct Link {
        std::string from, to;
        double rate_bps, delay_s;
        bool air = false;
        bool operator==(const Link&) const = default;
    };
    struct Trace {
        std::size_t link;
        std::string key;
        double step_s;
        std::vector<double> values;
        bool operator==(const Trace&) const = default;
    };
    std::vector<Node> nodes;
    std::vector<Link> links;
    std::vector<Trace> traces;
    bool operator==(const NetworkResult&) const = default;
};

struct Results {
    std::string program_version;
    std::string name;
    Timing timing;
    std::set<std::string> warnings;
    std::set<std::string> topologies;
    std::vector<EntryResult> entries;  // "results"
    std::vector<Crossover> crossovers;
    std::vector<Winners> winners;
    std::vector<NetworkResult> networks;
    std::vector<SearchSummary> searches;
    std::string stopped_by;  // "time_limit" or "interrupt", if one of those cut a search or a run short
    bool live = false;
    std::optional<Comparison> comparison;
};

// The document of `run --json` and results.json. Reading throws Json::exception if it is not whole.
Json document_of(const Results& results);
Results results_from(const Json& document);

template <class Io>
void fields(Io& io, FileResult& x) {
    io("sink", x.sink);
    io("arrived", x.arrived);
    io.if_set("reason", x.reason);
    io.if_set("source", x.source);
}

}  // namespace lrpcsim::app
