#include "apps/study/network_study.hpp"

#include <deque>

#include <fmt/format.h>

#include "apps/scenario/sweep.hpp"
#include "apps/study/cases.hpp"
#include "apps/study/log_line.hpp"
#include "apps/study/stop.hpp"
#include "apps/study/tally_json.hpp"
#include "apps/text/input_error.hpp"
#include "apps/text/line_reader.hpp"
#include "channel/simulation/simulator.hpp"

namespace lrpcsim::app {

namespace fs = std::filesystem;

namespace {

Json job_for(const Run& run) {
    return {run.entry, run.candidate, run.replication, run.generations, run.tunes};
}

Run run_in(const Json& job) {
    return {job.at(0), job.at(1), job.at(2), job.at(3), job.at(4)};
}

RunResult result_in(const Json& reply) {
    RunResult result{tally_from(reply.at("tally")), {{}, reply.at("generations_wanted")}};
    for (const Json& batch : reply.at("batches")) result.steady.batches.push_back({batch.at(0), batch.at(1)});
    FieldReader::read(reply.at("files"), result.files);
    return result;
}

Json reply_with(const RunResult& result) {
    Json batches = Json::array();
    for (const RatioSample& batch : result.steady.batches) batches.push_back({batch.amount, batch.time});
    return {{"tally", tally_json(result.tally)},
            {"batches", batches},
            {"generations_wanted", result.steady.generations_wanted},
            {"files", FieldWriter::write(result.files)}};
}

}  // namespace

NetworkStudy::NetworkStudy(const Scenario& scenario, const Payload& payload, std::optional<StudyPaths> paths,
                           std::string log)
    : scenario_(scenario),
      payload_(payload),
      archive_(scenario, payload),
      paths_(std::move(paths)),
      log_(paths_ ? std::move(log) : "none") {}

Json NetworkStudy::identity() const {
    Json identity{{"command", "run"}, {"log", log_}};
    identity.update(archive_.identity());
    return identity;
}

fs::path NetworkStudy::log_part(const Run& run) const {
    return paths_.value_or(StudyPaths{}).work() /
           fmt::format("{}-{}-{}.jsonl", run.entry, run.replication, run.generations);
}

fs::path NetworkStudy::cases_part(const Run& run) const {
    return log_part(run).replace_extension("cases");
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
    const Run run = run_in(job);
    const Entry& entry = scenario_.entries.at(run.entry).candidate(run.candidate);
    const channel::Session session = entry.session(run.replication, run.tunes);
    const channel::Content content = payload_.content(session, run.generations);
    const LogFormatter formatter(entry, run.entry, run.replication);
    std::optional<OutputFile> log;
    std::string cases;
    std::size_t cases_left =
        paths_ && !run.tunes ? cases_wanted(entry, run.entry, scenario_.entries.size(), run.replication) : 0;
    std::vector<channel::FileAssembly> assemblies;
    while (payload_.file && run.replication == 0 && !run.tunes && assemblies.size() < session.sinks().size())
        assemblies.emplace_back(*entry.scheme, paths_ && entry.point_index == 0);

    const std::uint64_t records = std::uint64_t{content.generations} * session.sinks().size();
    std::uint64_t seen = 0, reported = 0;
    const auto on_record = [&](const channel::Record& record) {
        throw_if_stopped();
        if (!run.tunes && (log_ == "all" || (log_ == "failures" && record.outcome != channel::Outcome::delivered))) {
            if (!log) log.emplace(log_part(run), OutputFile::Mode::replace);
            log->write(formatter.line(record));
        }
        if (cases_left > 0 && record.outcome != channel::Outcome::delivered && cases.size() < most_case_bytes) {
            --cases_left;
            cases += case_line(entry, run.entry, run.replication, record);
        }
        if (!assemblies.empty() && record.ruling.verdict.accepted) {
            const auto place =
                std::find(session.sinks().begin(), session.sinks().end(), record.sink) - session.sinks().begin();
            assemblies[place].add(record.ruling.generation, record.ruling.verdict.message);
        }
        if (const std::uint64_t now = ++seen * 1000 / records * 1000; now > reported)
            millionths_under_way_ += now - std::exchange(reported, now);
    };
    RunResult result;
    try {
        result.tally =
            channel::simulate(session, content, on_record, payload_.file ? channel::Payloads::all : entry.payloads);
    } catch (const ParameterError& error) {
        throw InputError(fmt::format("{}: {}: {}", scenario_.document.file.string(), error.parameter(), error.what()));
    }
    millionths_under_way_ -= reported;
    if (log) log->finish();
    if (!cases.empty()) write_file(cases_part(run), cases);
    result.steady = steady_part(result.tally, entry.scales, run.tunes ? 1 : entry.replications);
    if (!assemblies.empty()) result.files = deliver_files(entry, assemblies, content.generations);
    Json reply = reply_with(result);
    reply["log_bytes"] = log ? log->bytes_written() : 0;
    return reply;
}

bool NetworkStudy::has_whole_log(const Run& run, const Json& result) const {
    std::error_code missing;
    return result.at("log_bytes") == 0 || result.at("log_bytes") == fs::file_size(log_part(run), missing);
}

// A run with nothing to log has no part.
void NetworkStudy::join_logs(const std::vector<EntryRuns>& entries) const {
    if (!paths_ || log_ == "none") return;
    OutputFile log(paths_->log(), OutputFile::Mode::replace);
    for (const EntryRuns& entry : entries) {
        for (std::size_t replication = 0; replication < entry.chosen().replications; ++replication) {
            if (const fs::path part = log_part(entry.reported(replication)); fs::exists(part))
                log.write_contents_of(part);
        }
    }
    log.finish();
}

void NetworkStudy::join_cases(const std::vector<EntryRuns>& entries) const {
    if (!paths_) return;
    std::string cases;
    for (std::size_t i = 0; i < entries.size(); ++i) {
        const Entry& entry = entries[i].chosen();
        std::size_t left = cases_wanted(entry, i, entries.size(), 0);
        for (std::size_t replication = 0; replication < entry.replications && left > 0; ++replication) {
            const fs::path part = cases_part(entries[i].reported(replication));
            if (!fs::exists(part) || fs::file_size(part) >= most_case_bytes) continue;
            LineReader lines(part);
            for (auto line = lines.next(); line && left > 0; line = lines.next(), --left) {
                if (cases.size() + line->size() < most_case_bytes) cases.append(*line).push_back('\n');
            }
        }
    }
    if (!cases.empty()) write_file(paths_->cases(), cases);
}

Results NetworkStudy::lead(Workers& workers, StudyFolder* folder, const Progress& progress) {
    std::vector<EntryRuns> entries;
    for (const Entry& entry : scenario_.entries) entries.emplace_back(entry, entries.size(), payload_.file.has_value());
    std::size_t done = 0;
    if (folder != nullptr) {
        archive_.write(folder->paths());
        folder->replay_journal([&](const Json& line) {
            const Run run = run_in(line.at("run"));
            if (entries.at(run.entry).missing().count(run) == 0 || !has_whole_log(run, line)) return;
            entries[run.entry].add(run, result_in(line));
            ++done;
        });
    }
    std::deque<Run> ready;
    for (const EntryRuns& entry : entries) ready.insert(ready.end(), entry.missing().begin(), entry.missing().end());
    std::size_t known = done + ready.size();
    progress.on_stage(fmt::format("{} runs, of which {} are done already", known, done));

    Workers::Schedule schedule;
    schedule.next = [&]() -> std::optional<Json> {
        if (ready.empty()) return {};
        const Run run = ready.front();
        ready.pop_front();
        return job_for(run);
    };
    schedule.done = [&](const Json& job, Json reply) {
        const Run run = run_in(job);
        if (!has_whole_log(run, reply))
            throw std::runtime_error(log_part(run).string() +
                                     ": another rank's log is not here; give --out a folder that all ranks share");
        reply["run"] = job;
        if (folder != nullptr) folder->add_to_journal(reply);
        ++done;
        if (EntryRuns& entry = entries[run.entry]; entry.add(run, result_in(reply))) {
            ready.insert(ready.end(), entry.missing().begin(), entry.missing().end());
            known += entry.missing().size();
        }
        const Entry& entry = scenario_.entries[run.entry].candidate(run.candidate);
        progress.on_job(fmt::format(
            "finished {}, {}, {} generations {}", entry.name,
            run.tunes ? "trying " + point_text(entry.tuned) : fmt::format("replication {}", run.replication),
            run.generations, point_text(entry.point)));
    };
    schedule.tick = [&] {
        progress.on_tick((double(done) + double(millionths_under_way_) / 1e6) / double(known),
                         fmt::format("{} of {} runs", done, known));
    };
    workers.run({identity(), [this](const Json& job) { return work(job); }}, schedule);
    join_logs(entries);
    join_cases(entries);

    Results results = empty_results(scenario_);
    std::vector<const Entry*> reported;
    for (const EntryRuns& entry : entries) add_entry(results, *reported.emplace_back(&entry.chosen()), entry.total());
    if (folder != nullptr) write_codes(folder->paths(), reported);
    compare_entries(results);
    results.timing = workers.timing();
    return results;
}

Results run_study(const Scenario& scenario, std::size_t threads, const Progress& progress) {
    Workers workers(threads, Workers::Reach::this_process);
    const Payload random_data;
    return NetworkStudy(scenario, random_data, std::nullopt, "none").lead(workers, nullptr, progress);
}

}  // namespace lrpcsim::app
