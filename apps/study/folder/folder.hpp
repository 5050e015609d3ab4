#pragma once

#include <algorithm>
#include <array>
#include <chrono>
#include <filesystem>
#include <functional>
#include <memory>

#include "apps/study/folder/folder_lock.hpp"
#include "apps/study/results/failure_results.hpp"
#include "apps/study/results/results.hpp"
#include "apps/text/files.hpp"

namespace lrpcsim::app {

// The files of a study's folder. docs/formats.md describes them.
struct StudyPaths {
    std::filesystem::path root;

    std::filesystem::path study() const { return root / "study.json"; }
    std::filesystem::path scenario() const { return root / "scenario.toml"; }
    std::filesystem::path input(std::size_t source = 0) const {
        return root / "inputs" / ("input" + (source > 0 ? "-" + std::to_string(source) : "") + ".bin");
    }
    std::filesystem::path results() const { return root / "results.json"; }
    std::filesystem::path csv() const { return root / "results.csv"; }
    std::filesystem::path log() const { return root / "decoding.jsonl"; }
    std::filesystem::path cases() const { return root / "cases.jsonl"; }
    std::filesystem::path report() const { return root / "report.html"; }
    std::filesystem::path charts() const { return root / "charts"; }
    std::filesystem::path codes() const { return root / "codes"; }
    // Named after the first entry of the results that uses it.
    std::filesystem::path code(const std::string& family, std::size_t entry) const {
        return codes() / (family + "-" + std::to_string(entry) + ".code.json");
    }
    // Where a live node leaves its summary, and a sink its log.
    std::filesystem::path node(const std::string& id, const char* extension) const {
        return root / "nodes" / (file_name_for(id) + extension);
    }
    std::filesystem::path runs() const { return root / "runs.jsonl"; }
    std::filesystem::path work() const { return root / "work"; }
    std::filesystem::path journal() const { return work() / "journal.jsonl"; }
    // It exists while --resume makes a finished study longer.
    std::filesystem::path extending() const { return work() / "extending"; }
    std::filesystem::path received(const std::string& scheme, const std::string& sink) const {
        return root / "received" / file_name_for(scheme) / file_name_for(sink);
    }

    // Whether the path is, or lies in, one of the above.
    bool owns(const std::filesystem::path& path) const {
        const std::filesystem::path inside = std::filesystem::relative(std::filesystem::absolute(path), root);
        const std::array own{study(),
                             scenario(),
                             input().parent_path(),
                             results(),
                             csv(),
                             log(),
                             cases(),
                             report(),
                             charts(),
                             codes(),
                             runs(),
                             work(),
                             root / "nodes",
                             root / "received"};
        return !inside.empty() && std::ranges::count(own, root / *inside.begin()) > 0;
    }
};

// A folder that one process is writing a study into. It is finished when it has results.json and no journal.
class StudyFolder {
  public:
    // Tells whether the new study only makes the saved study longer, so that the saved work can be reused.
    using Extends = std::function<bool(const Json& saved_identity)>;

    // The identity that earlier releases gave the new study, where it differs.
    using EarlierIdentity = std::function<Json()>;

    // Creates and locks the folder. `identity` holds every input that affects the results. Throws InputError if the
    // folder holds another study, files that would be overwritten, a running study, or, without `resume`, unfinished
    // work.
    StudyFolder(const std::filesystem::path& root, const Json& identity, bool resume, const Extends& extends = {},
                const EarlierIdentity& earlier = {});

    const StudyPaths& paths() const { return paths_; }
    // Whether `resume` found nothing left to do.
    bool is_finished() const { return finished_; }

    // Finished work is kept as JSON lines: in runs.jsonl once a study has ended, and until then in the journal. With
    // `resume`, replay_work() visits the lines of both files, each up to its first damaged line.
    using Visit = std::function<void(const Json& line, const FileSlice& place)>;
    void replay_work(const Visit& visit);
    // Appends one line, and returns its position in the journal.
    FileSlice add_to_journal(const Json& line);
    // Call it with new results before anything of them is written. If the folder has finished results with other
    // entries, and they are not being extended, it removes the new work and throws InputError.
    void refuse_to_replace(const Json& results);
    // Writes results.json, and removes the journal and the temporary files of the runs.
    void finish(const Json& results);

  private:
    void claim(const Json& identity, const Extends& extends, const EarlierIdentity& earlier);
    void open_journal();
    void clear_work();

    StudyPaths paths_;
    FolderLock lock_;
    bool resumes_;
    bool finished_ = false;
    std::unique_ptr<OutputFile> journal_;
    std::uint64_t journal_bytes_ = 0;
    std::chrono::steady_clock::time_point synced_;
};

// Formats a JSON object as a line of the journal or of runs.jsonl, with a CRC as its last key and no line end.
std::string work_line(const Json& line);

// A finished study.
struct SavedStudy {
    StudyPaths paths;
    std::string command;  // "run", "live" or "dfr"
    std::string program_version;
    std::string log;  // which records were logged: "all", "failures" or "none"
    bool has_input = false;
    Results results;          // of run and live
    FailureResults failures;  // of dfr
};
// Reads the study in the folder `root`. Throws InputError if there is none, or it is unfinished or damaged.
SavedStudy open_study(const std::filesystem::path& root);

// Runs `work`. If `has_folder`, any std::runtime_error but an InputError is rethrown with the advice to use --resume.
void with_resume_advice(bool has_folder, const std::function<void()>& work);

}  // namespace lrpcsim::app
