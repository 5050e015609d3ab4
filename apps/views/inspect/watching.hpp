#pragma once

#include "apps/study/advice/replay.hpp"

namespace lrpcsim::app {

// A generation that has been repeated with an observer, in each form that `inspect` gives it.
class Watching {
  public:
    // `records` are lines of the log, of one generation of one run. The study must outlive this.
    Watching(const SavedStudy& study, std::vector<LogRecord> records,
             const std::function<void(double share)>& on_progress);

    const WatchedGeneration& watched() const { return watched_; }
    const std::vector<LogRecord>& records() const { return records_; }

    std::string page();
    Json json(bool with_packets, bool with_steps) const;
    std::string text(bool with_packets, bool with_steps);

  private:
    const WatchedGeneration::Decider& decider_of(const LogRecord& record) const;
    const std::vector<std::string>& story(const LogRecord& record);

    const SavedStudy& study_;
    std::vector<LogRecord> records_;
    Replay replay_;
    WatchedGeneration watched_;
    std::map<std::string, std::vector<std::string>> stories_;  // by sink, since their advice takes trials
};

}  // namespace lrpcsim::app
