#pragma once

#include "apps/scenario/scenario.hpp"
#include "apps/study/results/results.hpp"
#include "apps/study/statistics/steady.hpp"

namespace lrpcsim::app {

// How a trial of tune = "auto" ended.
struct TrialReport {
    enum End { complete, impossible, behind, wrong_data, too_costly };
    End end = complete;
    double work = 0;
    double generations = 1;  // that were decided, or 1 if none was
    double goodput_bps = 0;  // so far, if it ended early
};

// The outcome of one simulation.
struct RunResult {
    channel::Tally tally;
    SteadyPart steady;
    std::vector<FileResult> files;  // what became of --input at each sink
    TrialReport trial;
};

// The replications of one entry.
struct EntryTotal {
    channel::Tally tally;
    std::vector<RatioSample> delivered;  // generations a sink, and seconds, in each replication
    std::vector<RatioSample> useful;  // the same for those that count as goodput, if the runs had a duration or a rate
    std::vector<double> generations;
    std::vector<SteadyPart> steady;
    std::vector<FileResult> files;  // of the first

    void add(RunResult replication);
    // The generations that each replication should have next, if these were too short to become steady.
    double generations_wanted() const;
};

// In bit/s at the mean sink, over all the simulated time, warm-up included.
double whole_run_goodput(const Entry& entry, const EntryTotal& total);
// The steady-state goodput; empty if the runs were not steady, or is_window_limited(). If links change during a run of
// fixed duration, there is no steady state, and the result is the mean over that duration.
std::optional<Goodput> steady_goodput(const Entry& entry, const EntryTotal& total);
// The worst sink's goodput as a share of the mean sink's, where each is counted by what it lacked.
double worst_sink_share(const Entry& entry, const channel::Tally& tally);
// Whether a window that the user did not choose kept the source idle.
bool is_window_limited(const Entry& entry, const EntryTotal& total);
// The relative half-width of the interval, which `precision` limits. The divisor is the goodput, but at least a
// twentieth of the entry's bound, so that a run that delivers almost nothing can end.
double relative_half_width(const Entry& entry, const Goodput& goodput);

// Results are built in three steps. First, this gives the scenario's name and warnings, with no entries.
Results empty_results(const Scenario& scenario);
// Second, call this for each entry, in the scenario's order. It appends the entry's figures and warnings.
void add_entry(Results& results, const Entry& entry, const EntryTotal& total);
// Last, this finds the crossovers and the winners, and warns of runs that cannot be ranked.
void compare_entries(Results& results);

}  // namespace lrpcsim::app
