#include "apps/study/folder.hpp"

#include <cerrno>
#include <cstring>
#include <fstream>

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <unistd.h>

#include "apps/text/input_error.hpp"
#include "apps/text/limits.hpp"
#include "apps/text/text.hpp"
#include "apps/text/version.hpp"

namespace lrpcsim::app {
namespace {

namespace fs = std::filesystem;

constexpr int format_version = 1;

Json read_json(const fs::path& path) {
    return parse_json(read_text(path, limits::results_bytes), path.string());
}

Json read_study(const StudyPaths& paths) {
    Json study = read_json(paths.study());
    check_format(study, "lrpcsim-study", format_version, paths.study().string());
    return study;
}

void check_entries(const Results& results, const std::string& place) {
    if (results.entries.empty()) throw InputError(place + ": it has no results; run the study again");
    for (const EntryResult& entry : results.entries) {
        if (std::ranges::count(channel::scheme_types(), entry.kind, &channel::SchemeType::name) == 0)
            throw InputError(fmt::format("{}: this program has no scheme {}; use the lrpcsim that wrote it", place,
                                         in_quotes(entry.kind)));
        if (entry.replications == 0 || entry.network >= results.networks.size())
            throw InputError(place + ": the results do not fit together; run the study again");
    }
}

}  // namespace

StudyFolder::StudyFolder(const fs::path& root, const Json& identity, bool resume) : paths_{root} {
    std::error_code error;
    fs::create_directories(root, error);
    lock_ = open(root.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (lock_ < 0) {
        throw InputError(fmt::format("{}: cannot use it as a folder ({}); give --out another", root.string(),
                                     error ? error.message() : std::strerror(errno)));
    }
    try {
        // Some network file systems have no locks, and then there is no way to know.
        if (flock(lock_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
            throw InputError(root.string() +
                             ": another lrpcsim is writing here; wait for it, or give --out another folder");
        }
        claim(identity, resume);
    } catch (...) {
        close(lock_);
        throw;
    }
}

StudyFolder::~StudyFolder() {
    close(lock_);
}

void StudyFolder::claim(const Json& identity, bool resume) {
    const std::string root = paths_.root.string();
    Json study{{"format", "lrpcsim-study"}, {"version", format_version}, {"program_version", program_version()}};
    study.update(identity);
    if (!fs::exists(paths_.study())) {
        for (const fs::path& path : {paths_.scenario(), paths_.input().parent_path(), paths_.results(), paths_.csv(),
                                     paths_.log(), paths_.cases(), paths_.report(), paths_.charts(), paths_.codes(),
                                     paths_.work(), paths_.root / "received", paths_.root / "nodes"}) {
            if (fs::exists(path))
                throw InputError(path.string() +
                                 ": the study would overwrite this; move it, or give --out another folder");
        }
        write_file(paths_.study(), json_text(study, 2) + "\n");
        return;
    }
    const Json saved = read_study(paths_);
    for (const auto& item : study.items()) {
        if (saved.value(item.key(), Json()) == item.value()) continue;
        throw InputError(fmt::format(
            "{}: this folder holds another study (its {} differs); give --out another folder, or remove this one", root,
            item.key()));
    }
    const bool has_results = fs::exists(paths_.results());
    if (!resume && study["command"] == "live" && has_results) {
        throw InputError(root +
                         ": this folder holds an earlier transfer; give --out another folder, or remove this one");
    }
    if (!resume && !has_results && fs::exists(paths_.work() / "journal.jsonl")) {
        throw InputError(
            root +
            ": this folder holds unfinished work on the same study; add --resume to go on, or remove the folder");
    }
    finished_ = resume && has_results;
    if (!resume) fs::remove_all(paths_.work());
}

void StudyFolder::replay_journal(const std::function<void(const Json&)>& visit) {
    const fs::path path = paths_.work() / "journal.jsonl";
    std::ifstream in(path, std::ios::binary);
    std::uintmax_t whole = 0;
    for (std::string text; std::getline(in, text) && !in.eof(); whole += text.size() + 1) {
        const Json line = Json::parse(text, nullptr, false);
        if (!line.is_object()) break;
        visit(line);
    }
    if (in.is_open()) fs::resize_file(path, whole);
}

void StudyFolder::add_to_journal(const Json& line) {
    if (!journal_) journal_ = std::make_unique<OutputFile>(paths_.work() / "journal.jsonl", OutputFile::Mode::append);
    journal_->write(json_text(line) + "\n");
    journal_->flush();
}

void StudyFolder::finish(const Json& results) {
    if (!finished_) write_file(paths_.results(), json_text(results, 2) + "\n");
    journal_.reset();
    fs::remove_all(paths_.work());
}

SavedStudy open_study(const fs::path& root) {
    const StudyPaths paths{root};
    std::error_code absent;
    if (!fs::exists(paths.study(), absent))
        throw InputError(root.string() + ": there is no study here; give a folder that --out wrote");
    if (!fs::exists(paths.results(), absent)) {
        throw InputError(root.string() + ": the study is not finished; run its command again with --resume");
    }
    const Json study = read_study(paths), results = read_json(paths.results());
    try {
        SavedStudy saved{paths, study.at("command"), study.at("program_version"), study.value("log", "none"),
                         !study.value("input", Json()).is_null()};
        const bool is_dfr = saved.command == "dfr";
        check_format(results, is_dfr ? "lrpcsim-dfr" : "lrpcsim-results", format_version, paths.results().string());
        if (is_dfr) {
            saved.failures = failure_results_from(results);
        } else {
            saved.results = results_from(results);
            check_entries(saved.results, paths.results().string());
        }
        return saved;
    } catch (const Json::exception& error) {
        throw InputError(fmt::format("{}: the results are not whole ({}); run the study again",
                                     paths.results().string(), error.what()));
    }
}

void with_resume_advice(bool has_folder, const std::function<void()>& work) {
    try {
        work();
    } catch (const InputError&) {
        throw;
    } catch (const std::runtime_error& error) {
        if (!has_folder) throw;
        throw std::runtime_error(fmt::format(
            "{}; finished work is kept, and the same command with --resume goes on from there", error.what()));
    }
}

}  // namespace lrpcsim::app
