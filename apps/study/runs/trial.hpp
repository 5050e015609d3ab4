#pragma once

#include "apps/scenario/entry.hpp"
#include "apps/study/results/totals.hpp"

// The short runs by which `tune = "auto"` judges settings. Their work is counted, not timed, so that a limit on it
// gives the same results on any machine. Its unit is about a second of one core.
namespace lrpcsim::app {

struct Trial {
    Json settings;
    std::size_t level = 0;  // each runs for four times as much simulated time as the one before
    double bar_bps = 0;     // it may end as soon as it clearly cannot reach this goodput
    double most_work = HUGE_VAL;
};

// Runs on random data and on the random streams of tuning. A trial that ends early has only RunResult::trial.
RunResult run_trial(const Entry& entry, const Trial& trial);

// For how long a trial opens generations, in seconds.
double trial_seconds(const Entry& candidate, std::size_t level);
// Work that allows for some 80 trials of level 0 on the candidate's network.
double work_of_a_large_search(const Entry& candidate);
// The work of drawing a code, which run_trial() leaves out because trials share their codes.
double drawing_work(const CodeParameters& code);

// Whether settings under which a sink accepts wrong data have failed. Some schemes promise nothing.
bool must_be_right(const Entry& entry);

}  // namespace lrpcsim::app
