#include "apps/study/folder/folder.hpp"

#include <fstream>

#include <fmt/format.h>
#include <unistd.h>

#include "apps/text/input_error.hpp"
#include "apps/text/text.hpp"
#include "apps/text/version.hpp"
#include "channel/session/checksum.hpp"

namespace lrpcsim::app {
namespace {

namespace fs = std::filesystem;

constexpr int format_version = 1;

constexpr std::string_view crc_key = R"(,"crc":)";

// Whatever a study can write, it can read. A look at the start keeps a huge file of something else out of memory.
Json read_json(const fs::path& path) {
    std::error_code no_size;
    const std::uintmax_t size = fs::file_size(path, no_size);
    std::string start(no_size ? 0 : std::min<std::uintmax_t>(size, 64), '\0');
    if (!no_size) std::ifstream(path, std::ios::binary).read(start.data(), std::ssize(start));
    if (start.find('{') == std::string::npos && start.find_first_not_of(" \t\r\n") != std::string::npos)
        throw InputError(path.string() + ": this is not valid JSON");
    return parse_json(read_text(path, no_size ? 0 : size), path.string());
}

// Returns the size of the lines that were sound.
std::uint64_t replay_file(const fs::path& path, const StudyFolder::Visit& visit) {
    std::ifstream in(path, std::ios::binary);
    std::uint64_t sound = 0;
    for (std::string text; std::getline(in, text) && !in.eof(); sound += text.size() + 1) {
        const std::string_view body = std::string_view(text).substr(0, text.rfind(crc_key));
        if (text.substr(body.size()) != fmt::format("{}{}}}", crc_key, channel::crc32_of(body))) break;
        Json line = parse_json(text, path.string());
        line.erase("crc");
        visit(line, {path, sound, text.size(), channel::crc32_of(text)});
    }
    return sound;
}

// ENTRY-REPLICATION-GENERATIONS.run-log or .run-cases, whole or not.
bool is_work_file(std::string_view name) {
    if (name.ends_with(".partial")) name.remove_suffix(8);
    const std::string_view stem = name.substr(0, name.find_first_not_of("0123456789-"));
    name.remove_prefix(stem.size());
    return std::ranges::count(stem, '-') == 2 && (name == ".run-log" || name == ".run-cases");
}

bool has_whole_results(const StudyPaths& paths) {
    try {
        open_study(paths.root);
        return true;
    } catch (const InputError&) {
        return false;
    }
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

StudyFolder::StudyFolder(const fs::path& root, const Json& identity, bool resume, const Extends& extends,
                         const EarlierIdentity& earlier)
    : paths_{root}, lock_(root), resumes_(resume) {
    claim(identity, extends, earlier);
}

void StudyFolder::claim(const Json& identity, const Extends& extends, const EarlierIdentity& earlier) {
    const std::string root = paths_.root.string();
    Json study{{"format", "lrpcsim-study"}, {"version", format_version}, {"program_version", program_version()}};
    study.update(identity);
    if (!fs::exists(paths_.study())) {
        for (const fs::path& path :
             {paths_.scenario(), paths_.input().parent_path(), paths_.results(), paths_.csv(), paths_.log(),
              paths_.cases(), paths_.report(), paths_.charts(), paths_.codes(), paths_.runs(), paths_.journal(),
              paths_.root / "received", paths_.root / "nodes"}) {
            if (fs::exists(path))
                throw InputError(path.string() +
                                 ": the study would overwrite this; move it, or give --out another folder");
        }
        write_file(paths_.study(), json_text(study, 2) + "\n");
        return;
    }
    const Json saved = read_study(paths_);
    const bool has_results = fs::exists(paths_.results()), has_journal = fs::exists(paths_.journal());
    finished_ = resumes_ && has_results && !has_journal && has_whole_results(paths_);
    // Finished results may be of any release, and those of the first lack some keys.
    const auto is_free = [&](const std::string& key) {
        return finished_ &&
               (key == "program_version" || (key == "replications" && !saved.contains(key)) ||
                (key == "scenario" && earlier && saved.value("program_version", Json()) != program_version() &&
                 saved.value(key, Json()) == earlier().at(key)));
    };
    Json keys = study;
    keys.update(saved);  // either may have a key that the other leaves out
    for (const auto& item : keys.items()) {
        if (saved.value(item.key(), Json()) == study.value(item.key(), Json()) || is_free(item.key())) continue;
        const bool is_longer = extends && saved.value("program_version", Json()) == program_version() && extends(saved);
        if (!is_longer || !resumes_) {
            throw InputError(fmt::format(
                "{}: this folder holds another study (its {} differs); {}give --out another folder, or remove this one",
                root, item.key(), is_longer ? "add --resume to extend it, " : ""));
        }
        // The journal comes first, so that the old results never pass for those of the longer study.
        open_journal();
        write_file(paths_.extending(), "");
        write_file(paths_.study(), json_text(study, 2) + "\n");
        finished_ = false;
        return;
    }
    if (resumes_) return;
    if (study["command"] == "live" && has_results) {
        throw InputError(root +
                         ": this folder holds an earlier transfer; give --out another folder, or remove this one");
    }
    if (has_journal) {
        throw InputError(
            root +
            ": this folder holds unfinished work on the same study; add --resume to go on, or remove the folder");
    }
    clear_work();
}

void StudyFolder::open_journal() {
    if (!journal_) journal_ = std::make_unique<OutputFile>(paths_.journal(), OutputFile::Mode::append);
}

// The folder may hold the user's files too.
void StudyFolder::clear_work() {
    journal_.reset();
    std::error_code absent;
    fs::remove(paths_.journal(), absent);
    fs::remove(paths_.extending(), absent);
    for (const fs::directory_entry& entry : fs::directory_iterator(paths_.work(), absent)) {
        if (entry.is_regular_file() && is_work_file(entry.path().filename().string())) fs::remove(entry.path());
    }
    rmdir(paths_.work().c_str());
}

void StudyFolder::replay_work(const Visit& visit) {
    if (!resumes_) return;
    replay_file(paths_.runs(), visit);
    journal_bytes_ = replay_file(paths_.journal(), visit);
    if (fs::exists(paths_.journal())) fs::resize_file(paths_.journal(), journal_bytes_);
}

FileSlice StudyFolder::add_to_journal(const Json& line) {
    open_journal();
    const std::string text = work_line(line);
    journal_->write(text + "\n");
    journal_->flush();
    if (const auto now = std::chrono::steady_clock::now(); now - synced_ > std::chrono::seconds(1)) {
        journal_->sync();
        synced_ = now;
    }
    return {paths_.journal(), std::exchange(journal_bytes_, journal_bytes_ + text.size() + 1), text.size(),
            channel::crc32_of(text)};
}

// No fingerprint can see all that a model in Python depends on, but its results show any change that matters.
void StudyFolder::refuse_to_replace(const Json& results) {
    if (fs::exists(paths_.extending()) || !has_whole_results(paths_) ||
        read_json(paths_.results()).at("results") == parse_json(json_text(results.at("results")), "the new results"))
        return;
    clear_work();
    throw InputError(paths_.root.string() +
                     ": this folder holds another study (its settings look the same, but its results differ); they are "
                     "kept, so give --out another folder, or remove this one");
}

void StudyFolder::finish(const Json& results) {
    if (!finished_) write_file(paths_.results(), json_text(results, 2) + "\n");
    clear_work();
}

std::string work_line(const Json& line) {
    std::string text = json_text(line);
    text.pop_back();
    return fmt::format("{}{}{}}}", text, crc_key, channel::crc32_of(text));
}

SavedStudy open_study(const fs::path& root) {
    const StudyPaths paths{root};
    std::error_code absent;
    if (!fs::exists(paths.study(), absent))
        throw InputError(root.string() + ": there is no study here; give a folder that --out wrote");
    if (!fs::exists(paths.results(), absent)) {
        throw InputError(root.string() + ": the study is not finished; run its command again with --resume");
    }
    const Json study = read_study(paths);
    Json results;
    try {
        results = read_json(paths.results());
    } catch (const InputError& error) {
        throw InputError(fmt::format("{}; the study's command with --resume makes it again", error.what()));
    }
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
        throw InputError(fmt::format("{}: the results are not whole ({}); run the study's command again with --resume",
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
