#include "apps/study/advice/replay.hpp"

#include <fmt/format.h>

#include "apps/formats/code_file.hpp"
#include "apps/formats/symbols.hpp"
#include "apps/study/log/log_line.hpp"
#include "apps/text/input_error.hpp"
#include "apps/text/text.hpp"
#include "apps/text/version.hpp"
#include "channel/simulation/simulate.hpp"

namespace lrpcsim::app {
namespace {

struct SeenEnough {};

// A story does not wait for a longer replay than this.
constexpr std::uint64_t most_generations_for_advice = 300;

// A user's model or decoder may count its calls, so a replay must not call it again.
bool calls_python(const Scenario& scenario) {
    return !scenario.document.plugins.links.empty() || !scenario.document.plugins.decoders.empty();
}

auto facts_of(const LogRecord& one) {
    return std::tie(one.sink, one.outcome, one.packets, one.error_profile, one.time_s, one.started_s, one.injected);
}

}  // namespace

std::string shell_word(const std::string& word) {
    if (word.find_first_not_of("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-./%") ==
        std::string::npos)
        return word;
    std::string quoted = "'";
    for (const char c : word) quoted += c == '\'' ? "'\\''" : std::string(1, c);
    return quoted + "'";
}

Replay::Replay(const SavedStudy& study, const Scenario* scenario)
    : study_(study),
      scenario_(scenario != nullptr && !calls_python(*scenario)
                    ? *scenario
                    : own_scenario_.emplace(load_scenario(read_document(study.paths.scenario())))) {
    const std::string root = study.paths.root.string();
    std::vector<std::string> inputs;
    while (study.has_input && study.command == "run" && inputs.size() < scenario_.entries.front().scheme->sources())
        inputs.push_back(study.paths.input(inputs.size()).string());
    payload_ = Payload::read(inputs, scenario_);
    if (study.command == "run" && scenario_.entries.size() != study.results.entries.size())
        throw InputError(root + ": scenario.toml has been changed; run the study again");
}

const Entry& Replay::reported(std::size_t index) const {
    // A live transfer has one of the scenario's schemes.
    const auto named = std::ranges::find(scenario_.entries, study_.results.entries.at(index).scheme, &Entry::name);
    if (named == scenario_.entries.end()) differs();
    const Entry& entry = study_.command == "run" ? scenario_.entries.at(index) : *named;
    return entry.candidate_with(study_.results.entries.at(index).tuned);
}

void Replay::differs() const {
    const bool same_version = study_.program_version == program_version();
    throw InputError(fmt::format(
        "{}: running scenario.toml with lrpcsim {} does not repeat the log; {}use lrpcsim {}, which saved the study",
        study_.paths.root.string(), program_version(), same_version ? "restore that file, and " : "",
        study_.program_version));
}

channel::GenerationId Replay::generations_of(std::size_t entry_index) const {
    if (study_.command != "run") {
        throw InputError(
            study_.paths.root.string() +
            ": a live transfer cannot be repeated; simulate it with `lrpcsim run` to export or watch a generation");
    }
    const EntryResult& result = study_.results.entries.at(entry_index);
    return channel::GenerationId(result.generations / result.replications);
}

channel::Tally Replay::run(std::size_t entry_index, std::size_t replication, const channel::OnRecord& on_record) const {
    const channel::GenerationId generations = generations_of(entry_index);
    const channel::Session session = reported(entry_index).session(replication);
    return channel::simulate(session, payload_.content(session, generations), on_record,
                             reported(entry_index).payloads);
}

WatchedGeneration Replay::watch(const std::vector<LogRecord>& records,
                                const std::function<void(double share)>& on_progress) const {
    const LogRecord& first = records.front();
    const channel::GenerationId generations = generations_of(first.entry);
    const Entry& entry = reported(first.entry);
    const channel::Session session = entry.session(first.replication);
    WatchedGeneration watched = watch_generation(session, payload_.content(session, generations),
                                                 LogFormatter(entry, first.entry, first.replication),
                                                 channel::GenerationId(first.generation), on_progress);
    for (const LogRecord& record : records) {
        const auto repeats = [&](const auto& one) { return facts_of(one.second.record) == facts_of(record); };
        if (std::ranges::none_of(watched.deciders, repeats)) differs();
    }
    watched.scheme = entry.scheme_of(first.replication);
    watched.network = entry.network;
    return watched;
}

std::vector<std::pair<LogRecord, Case>> Replay::run_until(std::size_t entry_index, std::size_t replication,
                                                          std::uint64_t generation) const {
    const Entry& entry = reported(entry_index);
    const LogFormatter formatter(entry, entry_index, replication);
    std::vector<std::pair<LogRecord, Case>> cases;
    try {
        run(entry_index, replication, [&](const channel::Record& record) {
            if (record.decision.generation != generation) return;
            auto [packets, sent] = record.in_full();
            cases.emplace_back(parse_record(trim(formatter.line(record)), "the replay"),
                               Case{std::move(packets), std::move(sent)});
            if (cases.size() == entry.deciders()) throw SeenEnough();
        });
    } catch (const SeenEnough&) {
        // The rest of the run cannot change what has happened.
    }
    return cases;
}

// With no line of the log to go by, only the totals can show whether another version runs as this one does.
std::vector<LogRecord> Replay::generation(std::size_t entry, std::size_t replication, std::uint64_t generation) const {
    const EntryResult& result = study_.results.entries.at(entry);
    if (generation >= result.generations / (result.duration_s ? 1 : result.replications)) return {};
    if (study_.program_version != program_version()) {
        channel::Tally total;
        for (std::size_t i = 0; i < result.replications; ++i) total.add(run(entry, i, {}));
        const auto repeats = [&](const EntryResult::OnLink& link) {
            if (link.link >= total.links.size()) return false;
            const channel::LinkCounts& counts = total.links[link.link];
            return counts.sent == link.sent && counts.lost == link.lost && counts.damaged == link.damaged;
        };
        const channel::OutcomeCounts outcomes = total.outcomes();
        if (outcomes.delivered != result.outcomes.delivered || outcomes.failed != result.outcomes.failed ||
            total.seconds != result.simulated_s || !std::ranges::all_of(result.links, repeats))
            differs();
    }
    std::vector<LogRecord> records;
    for (auto& [record, packets] : run_until(entry, replication, generation)) records.push_back(std::move(record));
    return records;
}

std::optional<Case> Replay::replayed(const LogRecord& record) const {
    for (auto& [line, found] : run_until(record.entry, record.replication, record.generation)) {
        if (facts_of(line) == facts_of(record)) return std::move(found);
    }
    return {};
}

Remedies Replay::remedies(const LogRecord& record, std::optional<Case> known) const {
    const Entry& entry = reported(record.entry);
    if (!known) known = stored_case(study_.paths, record, *entry.scheme);
    if (!known && study_.command == "run" && record.generation < most_generations_for_advice) known = replayed(record);
    return try_remedies(entry, record, known);
}

std::string Replay::export_case(const LogRecord& record, const std::filesystem::path& folder) const {
    const Entry& entry = reported(record.entry);
    std::optional<Case> found = stored_case(study_.paths, record, *entry.scheme);
    if (!found) found = replayed(record);
    if (!found) differs();
    const std::string stem = fmt::format("{}-{}-e{}-r{}-g{}", file_name_for(entry.name), file_name_for(record.sink),
                                         record.entry, record.replication, record.generation);
    const std::size_t m = entry.parameters.code.m;
    const std::size_t tag_start = entry.scheme->size() + entry.scheme->payload();
    Json line{{"packets", packets_json(found->packets.column_range(0, tag_start), entry.scheme->size(), m)},
              {"record", Json::parse(record.text)}};
    for (std::size_t i = 0; i < found->packets.rows() && tag_start < found->packets.columns(); ++i)
        line["packets"][i]["tag"] = elements_json(found->packets, i, tag_start, found->packets.columns() - tag_start);
    for (std::size_t stripe = 0; stripe < entry.scheme->payload() / m; ++stripe)
        line["sent"].push_back(word_json(found->sent, m, stripe));
    const std::filesystem::path packets = folder / (stem + ".jsonl"), code = folder / (stem + ".code.json");
    write_file(packets, json_text(line) + "\n");
    if (!entry.scheme->code())
        return fmt::format("# {} has no code; its packets are in {}", entry.kind, shell_word(packets.string()));
    write_file(code, code_file_text(*entry.scheme_of(record.replication)->code()));
    const auto bits = double(entry.parameters.evidence_bits);
    // `decode` takes a share below a half, which it rounds up to packets.
    const double guard = record.suspect_packets
                             ? std::min(0.499, double(*record.suspect_packets) / double(found->packets.rows()))
                             : entry.parameters.guard;
    return fmt::format("lrpcsim decode --code {} --decoder {} {}{}{}{}", shell_word(code.string()),
                       entry.parameters.decoder,
                       bits == DecoderOptions().evidence_bits ? "" : "--evidence-bits " + plain_text(bits) + " ",
                       entry.parameters.refuse_untested ? "--refuse-untested " : "",
                       guard > 0 ? fmt::format("--guard {} ", guard) : "", shell_word(packets.string()));
}

}  // namespace lrpcsim::app
