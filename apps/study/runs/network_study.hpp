#pragma once

#include <atomic>

#include "apps/study/folder/saved_scenario.hpp"
#include "apps/study/jobs/progress.hpp"
#include "apps/study/jobs/workers.hpp"
#include "apps/study/runs/entry_runs.hpp"

namespace lrpcsim::app {

// A scenario cut into runs, which can go to any thread or rank.
class NetworkStudy {
  public:
    // `log` is "all", "failures" or "none". Without `paths` nothing is written.
    // The scenario and the payload must outlive the study.
    NetworkStudy(const Scenario& scenario, const Payload& payload, std::optional<StudyPaths> paths, std::string log);

    // All that decides the results and the log.
    Json identity() const;
    // Whether the study with the identity `saved` differs from this one only in having fewer replications.
    bool extends(const Json& saved) const;
    // Simulates the Run that `job` encodes, and returns its result. This is the study's Workers::Work.
    Json work(const Json& job);
    // Saves the scenario, does every run that the folder lacks, joins the logs, and returns the results.
    // Call it on the leader only. `folder` may be null. After `time_limit_s`, searches end and runs grow only until
    // they are steady.
    Results lead(Workers& workers, StudyFolder* folder, const Progress& progress, double time_limit_s = HUGE_VAL);
    // After lead() was interrupted: the entries that have a finished run, or a trial of their best settings so far.
    Results results_so_far() const { return results(false); }

  private:
    Json job_of(const Run& run) const;
    std::string description_of(const Run& run, const Json& reply) const;
    Results results(bool is_finished) const;

    const Scenario& scenario_;
    const Payload& payload_;
    ScenarioArchive archive_;
    std::optional<StudyPaths> paths_;
    std::string log_;
    std::vector<EntryRuns> entries_;                      // on the leader
    std::atomic<std::uint64_t> millionths_under_way_{0};  // of a run, summed over this process's threads
};

// Runs a scenario in this process, and writes nothing. 0 threads means every core.
Results run_study(const Scenario& scenario, std::size_t threads = 0, const Progress& progress = {});

}  // namespace lrpcsim::app
