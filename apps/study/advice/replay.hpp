#pragma once

#include "apps/study/advice/remedies.hpp"
#include "apps/study/advice/watcher.hpp"
#include "apps/study/folder/saved_scenario.hpp"
#include "apps/study/log/log_reader.hpp"

namespace lrpcsim::app {

// A word as a shell needs it.
std::string shell_word(const std::string& word);

// Recovers details that a saved study's log lacks, from the study's stored cases or by simulating a run again.
class Replay {
  public:
    // `study` must outlive this object. Throws InputError if the folder's scenario cannot be read. A caller that
    // has just run the study may pass its `scenario`, which is then not read again.
    explicit Replay(const SavedStudy& study, const Scenario* scenario = nullptr);

    // Simulates up to one generation, and returns its record at every sink. `entry` is an index into the results.
    // Throws InputError if this program does not reproduce the study.
    std::vector<LogRecord> generation(std::size_t entry, std::size_t replication, std::uint64_t generation) const;
    // Writes the code and the sink's packets into `folder`, and returns the shell command that decodes them again.
    // Throws InputError if the packets were not stored and a replay does not reproduce the record.
    std::string export_case(const LogRecord& record, const std::filesystem::path& folder) const;
    // Repeats the run of some records of one generation, and watches it. Throws InputError if they do not come again.
    WatchedGeneration watch(const std::vector<LogRecord>& records,
                            const std::function<void(double share)>& on_progress) const;
    // Calls try_remedies(), with the real packets if they are given or were stored, or a short replay reaches them.
    Remedies remedies(const LogRecord& record, std::optional<Case> known = {}) const;

  private:
    const Entry& reported(std::size_t index) const;
    // The length that each replication of an entry had.
    channel::GenerationId generations_of(std::size_t entry) const;
    channel::Tally run(std::size_t entry, std::size_t replication, const channel::OnRecord& on_record) const;
    std::vector<std::pair<LogRecord, Case>> run_until(std::size_t entry, std::size_t replication,
                                                      std::uint64_t generation) const;
    std::optional<Case> replayed(const LogRecord& record) const;
    [[noreturn]] void differs() const;

    const SavedStudy& study_;
    std::optional<Scenario> own_scenario_;
    const Scenario& scenario_;
    Payload payload_;
};

}  // namespace lrpcsim::app
