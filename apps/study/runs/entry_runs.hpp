#pragma once

#include <map>
#include <set>

#include "apps/study/runs/setting_search.hpp"

namespace lrpcsim::app {

// One simulation.
struct Run {
    std::size_t entry;      // an index into Scenario::entries
    std::size_t candidate;  // the argument of Entry::candidate(), or the number of a SettingSearch's point
    std::size_t replication;
    channel::GenerationId generations;  // or, of a trial of tune = "auto", its level
    bool tunes;                         // a trial for `tune`, with its own random streams, and not reported

    auto operator<=>(const Run&) const = default;  // NOLINT(modernize-use-nullptr): a false alarm
};

// Decides, a stage at a time, which runs one entry needs. With `tune`, trials first choose the best settings: a list of
// candidates is raced, which drops the clearly worse ones at each stage, and "auto" uses SettingSearch. The chosen
// settings then run their replications, which are added to or lengthened until `precision` is met.
// Each stage depends only on earlier results, so threads and resuming change nothing.
class EntryRuns {
  public:
    // `index` is the entry's place in the scenario. `fixed_length` says that the runs send files, and so cannot grow.
    EntryRuns(const Entry& entry, std::size_t index, bool fixed_length);

    // The runs of this stage whose results are missing. Empty once the entry is finished.
    const std::set<Run>& missing() const { return missing_; }
    // Records the result of a missing run. Returns true if that ended the stage; missing() then holds the next stage.
    bool add(const Run& run, RunResult result);

    // With tune = "auto": the settings of a missing run, and what a trial needs beyond them. Otherwise null.
    const Trial* trial_for(const Run& run) const { return search_ ? &search_->trial(run.candidate) : nullptr; }
    const SettingSearch* search() const { return search_ ? &*search_ : nullptr; }
    // From now on, ends any search, and lengthens runs only to make them steady.
    void hurry();
    // Whether that has cut anything short.
    bool was_hurried() const { return was_hurried_; }
    // Whether the runs ended before they met `precision`, because they were hurried, their work was spent, or there was
    // nothing to measure.
    bool gave_up_precision() const { return gave_up_precision_; }

    // A guess at the runs that a search will ask for after this stage.
    double further_runs_expected() const { return search_ ? search_->further_trials_expected() : 0; }

    // The next four describe the runs that go into the results. They are final once missing() is empty.
    Run reported(std::size_t replication) const { return {index_, chosen_, replication, generations_, false}; }
    std::size_t replications() const { return replications_; }
    const Entry& chosen() const;
    const EntryTotal& total() const { return total_; }

  private:
    struct Contender {
        channel::GenerationId generations;
        EntryTotal total;
    };

    channel::GenerationId next_length(const Entry& entry, const EntryTotal& total, channel::GenerationId now) const;
    double affordable_generations() const;
    bool gives_up_precision();
    void add_replications();
    void add_generations();
    void advance_race();
    void advance_search();
    void start_replications(channel::GenerationId generations);

    const Entry& entry_;
    std::size_t index_;
    bool fixed_length_, has_file_;
    bool is_hurried_ = false, was_hurried_ = false, gave_up_precision_ = false;
    std::size_t replications_;
    std::set<Run> missing_;
    std::map<std::size_t, Contender> contenders_;
    std::optional<SettingSearch> search_;
    std::size_t chosen_ = 0;
    channel::GenerationId generations_ = 0;
    std::map<std::size_t, RunResult>
        out_of_order_results_;  // replications are added in order, since sums of doubles depend on it
    EntryTotal total_;
};

}  // namespace lrpcsim::app
