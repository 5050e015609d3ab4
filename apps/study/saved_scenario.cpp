#include "apps/study/saved_scenario.hpp"

#include <fmt/format.h>

#include "apps/formats/code_file.hpp"
#include "apps/scenario/shipped.hpp"
#include "apps/text/input_error.hpp"
#include "apps/text/limits.hpp"
#include "apps/text/text.hpp"
#include "channel/session/checksum.hpp"

namespace lrpcsim::app {
namespace {

std::string fingerprint(std::string_view bytes) {
    return fmt::format("{}-{:08x}", bytes.size(), channel::crc32_of(bytes));
}

}  // namespace

Payload Payload::read(const std::string& name, const Scenario& scenario) {
    if (name.empty()) return {};
    std::size_t sinks = 0;
    for (const Entry& entry : scenario.entries) sinks = std::max(sinks, entry.network->sinks().size());
    Payload payload{read_bytes(name, limits::input_memory / (1 + sinks))};
    try {
        for (const Entry& entry : scenario.entries) {
            channel::file_content(*entry.scheme, {});
            for (const Entry& candidate : entry.candidates) channel::file_content(*candidate.scheme, {});
        }
    } catch (const ParameterError& error) {
        throw InputError(
            fmt::format("{}: code.{}: {}", scenario.document.file.string(), error.parameter(), error.what()));
    }
    return payload;
}

channel::Content Payload::content(const channel::Session& session, channel::GenerationId generations) const {
    return file ? channel::file_content(session.scheme(), *file)
                : channel::random_content(session.scheme(), generations, session.content_seed());
}

ScenarioArchive::ScenarioArchive(const Scenario& scenario, const Payload& payload)
    : payload_(payload), document_(with_defaults(scenario)) {
    std::map<std::string, std::string> renamed;
    document_.for_each_file([&](Json& name) {
        const std::filesystem::path original = document_.resolve(name);
        const auto [entry, is_new] = renamed.try_emplace(
            name, fmt::format("inputs/{}-{}", renamed.size(), file_name_for(original.filename().string())));
        // A file that the sweep overrides is never read, and need not exist. A pipe cannot be read twice.
        if (is_new && (is_built_in(original) || std::filesystem::is_regular_file(original)))
            inputs_[entry->second] = document_.read(name, limits::code_file_bytes);
        name = entry->second;
    });
    toml_ = toml_text(document_);
}

Json ScenarioArchive::identity() const {
    Json inputs = Json::object();
    for (const auto& [name, bytes] : inputs_) inputs[name] = fingerprint(bytes);
    return {{"scenario", fingerprint(toml_)},
            {"inputs", inputs},
            {"input", payload_.file ? Json(fingerprint(*payload_.file)) : Json()}};
}

std::string ScenarioArchive::fingerprint_with(std::size_t replications) const {
    Document other = document_;
    other.top.settings["replications"].value = replications;
    return fingerprint(toml_text(other));
}

void ScenarioArchive::write(const StudyPaths& paths) const {
    write_file(paths.scenario(),
               (payload_.file ? "# To repeat the study, add: --input inputs/input.bin\n" : "") + toml_);
    for (const auto& [name, bytes] : inputs_) write_file(paths.root / name, bytes);
    if (payload_.file) write_file(paths.input(), *payload_.file);
}

void write_codes(const StudyPaths& paths, const std::vector<const Entry*>& entries) {
    std::set<const LinearCode*> written;
    for (std::size_t i = 0; i < entries.size(); ++i) {
        const std::shared_ptr<const LinearCode> code = entries[i]->scheme->code();
        if (code && written.insert(code.get()).second)
            write_file(paths.code(family_of(*code), i), code_file_text(*code));
    }
}

}  // namespace lrpcsim::app
