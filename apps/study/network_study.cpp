#include "apps/study/network_study.hpp"

#include <fmt/format.h>

#include "apps/scenario/sweep.hpp"
#include "apps/study/log_line.hpp"
#include "apps/study/stop.hpp"
#include "apps/study/tally_json.hpp"
#include "apps/text/input_error.hpp"
#include "channel/simulation/simulator.hpp"

namespace lrpcsim::app {

namespace fs = std::filesystem;

NetworkStudy::NetworkStudy(const Scenario& scenario, const Payload& payload, std::optional<StudyPaths> paths,
                           std::string log)
    : scenario_(scenario),
      payload_(payload),
      archive_(scenario, payload),
      paths_(std::move(paths)),
      log_(paths_ ? std::move(log) : "none") {
    for (std::size_t entry = 0; entry < scenario.entries.size(); ++entry) {
        for (std::size_t replication = 0; replication < scenario.entries[entry].replications; ++replication)
            runs_.push_back({entry, replication});
    }
}

Json NetworkStudy::identity() const {
    Json identity{{"command", "run"}, {"log", log_}};
    identity.update(archive_.identity());
    return identity;
}

fs::path NetworkStudy::log_part(std::size_t run) const {
    return paths_.value_or(StudyPaths{}).work() / fmt::format("{}.jsonl", run);
}

// Files are written for the first point only, since its name has no place in their path.
std::vector<FileResult> NetworkStudy::deliver_files(const Entry& entry, std::vector<channel::FileAssembly>& assemblies,
                                                    channel::GenerationId generations) const {
    std::vector<FileResult> files;
    const std::vector<std::size_t> sinks = entry.network->sinks();
    for (std::size_t i = 0; i < sinks.size(); ++i) {
        const std::string& sink = entry.network->nodes[sinks[i]].id;
        const channel::FileAssembly::Result result = assemblies[i].finish(generations);
        files.push_back({sink, result.intact, result.reason});
        if (result.intact && paths_ && entry.point_index == 0)
            write_file(paths_->received(entry.name, sink), result.bytes);
    }
    return files;
}

Json NetworkStudy::work(const Json& job) {
    const Run run = runs_.at(job);
    const Entry& entry = scenario_.entries[run.entry];
    const channel::Session session = entry.session(run.replication);
    const channel::Content content = payload_.content(entry, session);
    const LogFormatter formatter(entry, run.entry, run.replication);
    std::optional<OutputFile> log;
    std::vector<channel::FileAssembly> assemblies;
    while (payload_.file && run.replication == 0 && assemblies.size() < session.sinks().size())
        assemblies.emplace_back(*entry.scheme, paths_ && entry.point_index == 0);

    const std::uint64_t records = std::uint64_t{content.generations} * session.sinks().size();
    std::uint64_t seen = 0, reported = 0;
    const auto on_record = [&](const channel::Record& record) {
        throw_if_stopped();
        if (log_ == "all" || (log_ == "failures" && record.outcome != channel::Outcome::delivered)) {
            if (!log) log.emplace(log_part(job), OutputFile::Mode::replace);
            log->write(formatter.line(record));
        }
        if (!assemblies.empty() && record.ruling.verdict.accepted) {
            const auto place =
                std::find(session.sinks().begin(), session.sinks().end(), record.sink) - session.sinks().begin();
            assemblies[place].add(record.ruling.generation, record.ruling.verdict.message);
        }
        if (const std::uint64_t now = ++seen * 1000 / records * 1000; now > reported)
            millionths_under_way_ += now - std::exchange(reported, now);
    };
    Json result;
    try {
        result["tally"] = tally_json(
            channel::simulate(session, content, on_record, payload_.file ? channel::Payloads::all : entry.payloads));
    } catch (const ParameterError& error) {
        throw InputError(fmt::format("{}: {}: {}", scenario_.document.file.string(), error.parameter(), error.what()));
    }
    millionths_under_way_ -= reported;
    if (log) log->finish();
    result["log_bytes"] = log ? log->bytes_written() : 0;
    if (!assemblies.empty())
        result["files"] = FieldWriter::write(deliver_files(entry, assemblies, content.generations));
    return result;
}

bool NetworkStudy::has_whole_log(std::size_t run, const Json& result) const {
    std::error_code missing;
    return result.at("log_bytes") == 0 || result.at("log_bytes") == fs::file_size(log_part(run), missing);
}

void NetworkStudy::join_logs(const std::vector<bool>& has_log) const {
    if (!paths_ || log_ == "none") return;
    OutputFile log(paths_->log(), OutputFile::Mode::replace);
    for (std::size_t run = 0; run < runs_.size(); ++run) {
        if (has_log[run]) log.write_contents_of(log_part(run));
    }
    log.finish();
}

Results NetworkStudy::lead(Workers& workers, StudyFolder* folder, const Progress& progress) {
    std::vector<EntryTotal> totals(scenario_.entries.size());
    std::vector<bool> finished(runs_.size()), has_log(runs_.size());
    std::map<std::size_t, Json> early;
    std::size_t added = 0, done = 0, next = 0;
    const auto accept = [&](std::size_t run, const Json& result) {
        finished[run] = true;
        has_log[run] = result.at("log_bytes") != 0;
        ++done;
        for (early[run] = result; early.count(added) > 0; early.erase(added++)) {
            EntryTotal& total = totals[runs_[added].entry];
            total.add(tally_from(early[added].at("tally")));
            if (early[added].contains("files")) FieldReader::read(early[added]["files"], total.files);
        }
    };
    if (folder != nullptr) {
        archive_.write(folder->paths());
        folder->replay_journal([&](const Json& line) {
            const std::size_t run = line.at("run");
            if (!finished.at(run) && has_whole_log(run, line)) accept(run, line);
        });
    }
    progress.on_stage(fmt::format("{} runs, of which {} are done already", runs_.size(), done));

    Workers::Schedule schedule;
    schedule.next = [&]() -> std::optional<Json> {
        while (next < runs_.size() && finished[next]) ++next;
        return next < runs_.size() ? std::optional<Json>(next++) : std::nullopt;
    };
    schedule.done = [&](const Json& job, Json result) {
        if (!has_whole_log(job, result))
            throw std::runtime_error(log_part(job).string() +
                                     ": another rank's log is not here; give --out a folder that all ranks share");
        result["run"] = job;
        if (folder != nullptr) folder->add_to_journal(result);
        accept(job, result);
        const Entry& entry = scenario_.entries[runs_[job].entry];
        progress.on_job(
            fmt::format("finished {}, replication {} {}", entry.name, runs_[job].replication, point_text(entry.point)));
    };
    schedule.tick = [&] {
        progress.on_tick((double(done) + double(millionths_under_way_) / 1e6) / double(runs_.size()),
                         fmt::format("{} of {} runs", done, runs_.size()));
    };
    workers.run({identity(), [this](const Json& job) { return work(job); }}, schedule);
    join_logs(has_log);
    Results results = results_of(scenario_, totals);
    results.timing = workers.timing();
    return results;
}

Results run_study(const Scenario& scenario, std::size_t threads, const Progress& progress) {
    Workers workers(threads, Workers::Reach::this_process);
    const Payload random_data;
    return NetworkStudy(scenario, random_data, std::nullopt, "none").lead(workers, nullptr, progress);
}

}  // namespace lrpcsim::app
