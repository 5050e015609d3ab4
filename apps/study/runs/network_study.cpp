#include "apps/study/runs/network_study.hpp"

#include <deque>

#include <fmt/format.h>

#include "apps/scenario/sweep.hpp"
#include "apps/study/folder/deliveries.hpp"
#include "apps/study/jobs/stop.hpp"
#include "apps/study/log/cases.hpp"
#include "apps/study/log/log_line.hpp"
#include "apps/study/results/tally_json.hpp"
#include "apps/study/runs/run_store.hpp"
#include "apps/text/input_error.hpp"
#include "channel/simulation/simulate.hpp"

namespace lrpcsim::app {

namespace {

RunResult result_in(const Json& reply) {
    const Json& needs = reply.at("needs");
    RunResult result{tally_from(reply.at("tally")), {{}, needs.at(0), needs.at(1), needs.at(2)}};
    for (const Json& batch : reply.at("batches")) result.steady.batches.push_back({batch.at(0), batch.at(1)});
    FieldReader::read(reply.at("files"), result.files);
    if (const Json trial = reply.value("trial", Json()); !trial.is_null())
        result.trial = {trial.at(0), trial.at(1), trial.at(2), trial.at(3)};
    return result;
}

Json reply_with(const RunResult& result) {
    Json batches = Json::array();
    for (const RatioSample& batch : result.steady.batches) batches.push_back({batch.amount, batch.time});
    return {{"tally", tally_json(result.tally)},
            {"batches", batches},
            {"needs", {result.steady.filling, result.steady.batch, result.steady.bursts}},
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
    identity["replications"] = scenario_.entries.front().replications;
    return identity;
}

bool NetworkStudy::extends(const Json& saved) const {
    const Json count = saved.value("replications", Json());
    if (!count.is_number_unsigned() || count >= scenario_.entries.front().replications) return false;
    const Json own = identity();
    return std::ranges::all_of(std::array{"command", "log", "inputs", "input", "python_code"},
                               [&](const char* key) { return saved.value(key, Json()) == own.value(key, Json()); }) &&
           saved.value("scenario", Json()) == archive_.fingerprint_with(count.get<std::size_t>());
}

Json NetworkStudy::work(const Json& job) {
    const Run run = run_in(job);
    const Entry& given = scenario_.entries.at(run.entry);
    if (run.tunes && given.tuning) {
        const Json& order = job.back();
        const RunResult result =
            run_trial(given, {order.at("settings"), run.generations, order.at("bar_bps"), order.at("most_work")});
        Json reply = reply_with(result);
        reply["trial"] = {result.trial.end, result.trial.work, result.trial.generations, result.trial.goodput_bps};
        RunFiles({}, run).finish(reply);
        return reply;
    }
    const Entry& entry =
        given.tuning ? given.candidate_with(job.back().at("settings")) : given.candidate(run.candidate);
    const channel::Session session = entry.session(run.replication, run.tunes);
    const channel::Content content = payload_.content(session, run.generations);
    const LogFormatter formatter(entry, run.entry, run.replication);
    RunFiles files(paths_.value_or(StudyPaths{}), run);
    std::size_t cases_left =
        paths_ && !run.tunes ? cases_wanted(entry, run.entry, scenario_.entries.size(), run.replication) : 0;
    std::optional<Deliveries> deliveries;
    // Files are written for the first point only, since its name has no place in their path.
    if (!payload_.files.empty() && run.replication == 0 && !run.tunes)
        deliveries.emplace(entry, payload_.files, entry.point_index == 0 ? paths_ : std::nullopt);

    const std::uint64_t records = std::uint64_t{content.generations} * entry.deciders();
    std::uint64_t seen = 0, reported = 0;
    const auto on_record = [&](const channel::Record& record) {
        throw_if_stopped();
        const bool missed = record.outcome != channel::Outcome::delivered;
        if (!run.tunes && (log_ == "all" || (log_ == "failures" && missed))) files.add_log_line(formatter.line(record));
        if (cases_left > 0 && missed && files.has_room_for_cases()) {
            --cases_left;
            files.add_case(case_line(entry, run.entry, run.replication, record));
        }
        if (deliveries) deliveries->add(record);
        const auto thousandths =
            content.counts_until_then
                ? std::uint64_t(1000 * std::min(1.0, double(record.decision.time) / double(content.until)))
                : ++seen * 1000 / records;
        if (const std::uint64_t now = thousandths * 1000; now > reported)
            millionths_under_way_ += now - std::exchange(reported, now);
    };
    RunResult result;
    try {
        result.tally = channel::simulate(session, content, on_record,
                                         payload_.files.empty() ? entry.payloads : channel::Payloads::all);
    } catch (const ParameterError& error) {
        throw InputError(fmt::format("{}: {}: {}", scenario_.document.file.string(), error.parameter(), error.what()));
    }
    millionths_under_way_ -= reported;
    result.steady = steady_part(result.tally, entry.scales);
    if (deliveries) result.files = deliveries->finish(content.generations);
    Json reply = reply_with(result);
    files.finish(reply);
    return reply;
}

// Only the leader knows a search's points, so a job brings its settings with it.
Json NetworkStudy::job_of(const Run& run) const {
    Json job = job_for(run);
    if (const Trial* trial = entries_[run.entry].trial_for(run))
        job.push_back({{"settings", trial->settings},
                       {"bar_bps", trial->bar_bps},
                       {"most_work", std::min(trial->most_work, 1e300)}});
    return job;
}

std::string NetworkStudy::description_of(const Run& run, const Json& reply) const {
    const Entry& entry = scenario_.entries[run.entry];
    if (run.tunes && entry.tuning) {
        return fmt::format("{}, trying {} at level {}, with a work of {:.3f} {}", entry.name,
                           point_text(entries_[run.entry].trial_for(run)->settings), run.generations,
                           reply.at("trial").at(1).get<double>(), point_text(entry.point));
    }
    return fmt::format("{}, {}, {} generations {}", entry.name,
                       run.tunes ? "trying " + point_text(entry.candidate(run.candidate).tuned)
                                 : fmt::format("replication {}", run.replication),
                       run.generations, point_text(entry.point));
}

Results NetworkStudy::results(bool is_finished) const {
    Results results = empty_results(scenario_);
    for (const EntryRuns& runs : entries_) {
        const EntryTotal* total = !runs.total().delivered.empty() ? &runs.total()
                                  : runs.search() != nullptr      ? runs.search()->best_total()
                                                                  : nullptr;
        if (total == nullptr) continue;
        if (runs.search() != nullptr) {
            SearchSummary& search = results.searches.emplace_back(runs.search()->summary());
            search.entry = results.entries.size();
            if (search.end.empty()) search.end = SearchSummary::time;
        }
        Entry entry = runs.chosen();
        if (!is_finished || runs.gave_up_precision()) entry.precision.reset();
        add_entry(results, entry, *total);
        if (runs.was_hurried()) results.stopped_by = "time_limit";
    }
    if (!is_finished) results.stopped_by = "interrupt";
    // Crossovers and winners need every scheme at every point.
    if (results.entries.size() == entries_.size()) compare_entries(results);
    return results;
}

Results NetworkStudy::lead(Workers& workers, StudyFolder* folder, const Progress& progress, double time_limit_s) {
    const auto is_late = [&, start = std::chrono::steady_clock::now()] {
        return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count() > time_limit_s;
    };
    entries_.clear();
    for (const Entry& entry : scenario_.entries) entries_.emplace_back(entry, entries_.size(), !payload_.files.empty());
    std::optional<RunStore> store;
    if (folder != nullptr) {
        archive_.write(folder->paths());
        store.emplace(*folder);
    }
    std::deque<Run> ready;
    std::size_t done = 0, known = 0;
    // Takes from the folder what it can, which may end the stage.
    const auto start_stage = [&](EntryRuns& entry) {
        for (bool again = true; std::exchange(again, false);) {
            known += entry.missing().size();
            for (const Run& run : std::set(entry.missing())) {
                const std::optional<Json> reply = store ? store->recall(run) : std::nullopt;
                if (!reply) ready.push_back(run);
                done += reply ? 1 : 0;
                again = reply && entry.add(run, result_in(*reply));
            }
        }
    };
    for (EntryRuns& entry : entries_) start_stage(entry);
    progress.on_stage(fmt::format("{} runs, of which {} are done already", known, done));

    Workers::Schedule schedule;
    schedule.next = [&]() -> std::optional<Json> {
        while (!ready.empty()) {
            const Run run = ready.front();
            ready.pop_front();
            EntryRuns& entry = entries_[run.entry];
            if (is_late()) entry.hurry();
            if (!is_late() || !run.tunes || entry.search() == nullptr || !entry.search()->has_found_a_way())
                return job_of(run);
            ++done;
            if (entry.add(run, {.trial = {TrialReport::impossible}})) start_stage(entry);
        }
        return {};
    };
    schedule.done = [&](const Json& job, const Json& reply) {
        const Run run = run_in(job);
        if (store) store->add(run, reply);
        ++done;
        progress.on_job("finished " + description_of(run, reply));
        if (is_late()) entries_[run.entry].hurry();
        if (entries_[run.entry].add(run, result_in(reply))) start_stage(entries_[run.entry]);
    };
    schedule.tick = [&] {
        double expected = double(known);
        for (const EntryRuns& entry : entries_) expected += entry.further_runs_expected();
        progress.on_tick((double(done) + double(millionths_under_way_) / 1e6) / expected,
                         fmt::format("{} of {}{:.0f} runs", done, expected > double(known) ? "about " : "", expected));
    };
    workers.run({identity(), [this](const Json& job) { return work(job); }}, schedule);

    Results results = this->results(true);
    std::vector<const Entry*> reported(entries_.size());
    std::ranges::transform(entries_, reported.begin(), [](const EntryRuns& entry) { return &entry.chosen(); });
    if (store) {
        folder->refuse_to_replace(document_of(results));
        store->join(entries_, log_ != "none");
        write_codes(folder->paths(), reported);
    }
    results.timing = workers.timing();
    return results;
}

Results run_study(const Scenario& scenario, std::size_t threads, const Progress& progress) {
    Workers workers(threads, Workers::Reach::this_process);
    const Payload random_data;
    return NetworkStudy(scenario, random_data, std::nullopt, "none").lead(workers, nullptr, progress);
}

}  // namespace lrpcsim::app
