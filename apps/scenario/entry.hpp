#pragma once

#include <memory>
#include <set>

#include "apps/scenario/parameters.hpp"
#include "apps/scenario/plan_summary.hpp"
#include "apps/scenario/scheme_reader.hpp"
#include "channel/simulation/simulate.hpp"
#include "channel/simulation/time_scales.hpp"

namespace lrpcsim::app {

class Tuning;

// One scheme at one point of the sweep: a line of the results.
struct Entry {
    std::string name;  // the name that the scenario gives the scheme
    std::string kind;  // the name of its channel::SchemeType
    Json point;        // the swept keys with their values
    std::size_t point_index;
    Parameters parameters;
    std::uint64_t seed;
    channel::GenerationId generations;  // with `precision`, the length to begin with
    std::size_t replications;
    std::shared_ptr<const channel::Network> network;
    double min_cut_bps;
    std::shared_ptr<const channel::Scheme> scheme;
    channel::SchemeSettings settings;  // those that made `scheme`, but with make_code cleared
    channel::Traffic traffic;
    channel::Payloads payloads;
    std::optional<double> precision;             // the wanted half-width of goodput's interval, as a share of goodput
    bool has_auto_precision = false;             // it gives way to the limit on the work of tune = "auto"
    channel::GenerationId most_generations = 0;  // with `precision`, the limit for each replication that was asked for
    std::shared_ptr<const channel::Timetable> timetable;  // if null, each session plans for itself
    double packet_bits = 0;
    PlanSummary plan;
    double bound_bps = 0;                       // the cut-set bound on goodput
    std::optional<double> rank_bound_bps;       // the same with rank errors counted, if there are any
    std::optional<double> honest_bound_bps;     // the bound without the attackers' links, if there are attackers
    std::optional<double> computation_bps;      // the bound at Nazer and Gastpar's computation rate, with radios
    std::optional<double> wrong_answer_chance;  // of its code, if a sink may accept untested answers
    channel::TimeScales scales;
    std::set<std::string> warnings;
    bool guard_is_proof = false;
    bool is_searched = false;   // it has tune = "auto", or is a candidate of an entry that has
    std::string not_ranked;     // why, if it can have no rank whatever its results
    double search_effort = 1;   // a factor on the work that tune = "auto" may do
    bool chose_window = false;  // the scenario sets traffic.window
    // With `tune`, `tuned` holds the values that this entry uses. A list of values gives one candidate for each
    // combination, and this entry is a copy of the first. With tune = "auto", `tuning` makes candidates on demand.
    Json tuned;
    std::vector<Entry> candidates;
    std::shared_ptr<const Tuning> tuning;

    // The entry under one choice of tuned values; without `tune`, the entry itself. `index` is a place in `candidates`.
    // With tune = "auto" only the second serves, and throws InputError if the settings are impossible.
    const Entry& candidate(std::size_t index) const;
    const Entry& candidate_with(const Json& values) const;
    // Whether its runs last for a duration in which links change, so that they have no steady state to estimate.
    bool is_transient() const { return scales.first_change < network->duration; }
    // The goodput of the mean sink if all the data that is made at traffic.rate arrives; 0 without that key.
    double offered_bps() const {
        return traffic.rate_bps * double(scheme->sources()) * network->wanted_shares() /
               double(network->sinks().size());
    }
    // The nodes that decide on each generation: the sinks, and the relays that decode.
    std::size_t deciders() const { return network->sinks().size() + network->decoding_relays().size(); }
    // Whether each replication draws a code of its own. scheme_of() returns the scheme with that replication's code.
    bool has_own_codes() const { return parameters.code_per_replication && scheme->code(); }
    std::shared_ptr<const channel::Scheme> scheme_of(std::size_t replication) const;
    // The session of one replication. All schemes of a point share that replication's random streams, so that they
    // compare fairly. With `tunes` the session has other streams, for the trials that choose settings.
    channel::Session session(std::size_t replication, bool tunes = false) const;
};

// A cache of wrong_answer_chance(), by kind of scheme and code parameters. Measuring the chance takes time, and codes
// of one family and size differ little in it.
using WrongChances = std::map<std::pair<std::string, CodeParameters>, double>;

// Builds the entry of the scheme `source`: draws its code, plans its run, and checks both. `common` holds the members
// that all entries of the point share, and `document` is the scenario at that point. Throws InputError.
Entry complete_entry(Entry common, const SchemeEntry& source, const Document& document, WrongChances& chances);

}  // namespace lrpcsim::app
