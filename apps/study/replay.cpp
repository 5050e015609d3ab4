#include "apps/study/replay.hpp"

#include <fmt/format.h>

#include "apps/formats/code_file.hpp"
#include "apps/formats/symbols.hpp"
#include "apps/study/log_line.hpp"
#include "apps/text/input_error.hpp"
#include "apps/text/text.hpp"
#include "apps/text/version.hpp"
#include "channel/simulation/simulator.hpp"

namespace lrpcsim::app {
namespace {

struct SeenEnough {};

std::string shell_word(const std::string& word) {
    if (word.find_first_not_of("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-./%") ==
        std::string::npos)
        return word;
    std::string quoted = "'";
    for (const char c : word) quoted += c == '\'' ? "'\\''" : std::string(1, c);
    return quoted + "'";
}

}  // namespace

Replay::Replay(const SavedStudy& study) : study_(study) {
    const std::string root = study.paths.root.string();
    if (study.command != "run")
        throw InputError(root + ": a live transfer cannot be repeated; simulate it with `lrpcsim run` to export cases");
    scenario_ = load_scenario(read_document(study.paths.scenario()));
    if (study.has_input) payload_ = Payload::read(study.paths.input().string(), scenario_);
    if (scenario_.entries.size() != study.results.entries.size())
        throw InputError(root + ": scenario.toml has been changed; run the study again");
}

const Entry& Replay::reported(std::size_t index) const {
    const Entry& entry = scenario_.entries.at(index);
    const auto chosen = std::ranges::find(entry.candidates, study_.results.entries.at(index).tuned, &Entry::tuned);
    return chosen == entry.candidates.end() ? entry : *chosen;
}

std::vector<Replay::Case> Replay::generation(std::size_t entry_index, std::size_t replication,
                                             channel::GenerationId generation) const {
    const Entry& entry = reported(entry_index);
    const EntryResult& result = study_.results.entries.at(entry_index);
    const channel::Session session = entry.session(replication);
    const channel::Content content =
        payload_.content(entry, session, channel::GenerationId(result.generations / result.replications));
    const LogFormatter formatter(entry, entry_index, replication);
    std::vector<Case> cases;
    if (generation >= content.generations) return cases;
    try {
        channel::simulate(
            session, content,
            [&](const channel::Record& record) {
                if (record.ruling.generation != generation) return;
                cases.push_back({parse_record(trim(formatter.line(record)), "the replay"),
                                 record.ruling.verdict.receiver->packets(), record.sent->all()});
                if (cases.size() == session.sinks().size()) throw SeenEnough();
            },
            channel::Payloads::all);
    } catch (const SeenEnough&) {
        // The rest of the run cannot change what has happened.
    }
    return cases;
}

std::string Replay::export_case(const LogRecord& record, const std::filesystem::path& folder) const {
    const Entry& entry = reported(record.entry);
    const std::vector<Case> cases =
        generation(record.entry, record.replication, channel::GenerationId(record.generation));
    const auto facts = [](const LogRecord& one) {
        return std::tie(one.sink, one.outcome, one.packets, one.error_profile, one.time_s);
    };
    const auto found = std::ranges::find_if(cases, [&](const Case& one) { return facts(one.record) == facts(record); });
    if (found == cases.end()) {
        throw InputError(fmt::format(
            "{}: running scenario.toml with lrpcsim {} does not repeat the log; restore that file, or use lrpcsim {}",
            study_.paths.root.string(), program_version(), study_.program_version));
    }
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
    write_file(code, code_file_text(*entry.scheme->code()));
    const auto bits = double(entry.parameters.evidence_bits);
    return fmt::format("lrpcsim decode --code {} --decoder {} {}{}", shell_word(code.string()),
                       entry.parameters.decoder,
                       bits == DecoderOptions().evidence_bits ? "" : "--evidence-bits " + plain_text(bits) + " ",
                       shell_word(packets.string()));
}

}  // namespace lrpcsim::app
