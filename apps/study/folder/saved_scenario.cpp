#include "apps/study/folder/saved_scenario.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "apps/formats/code_file.hpp"
#include "apps/scenario/link_traces.hpp"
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

std::vector<std::string> source_ids(const Entry& entry) {
    const channel::Network& network = entry.network->as_drawn();
    std::vector<std::string> ids;
    for (const std::size_t source : network.sources()) ids.push_back(network.nodes[source].id);
    return ids;
}

std::vector<std::string> in_order_of_sources(const std::vector<std::string>& names, const Scenario& scenario) {
    const std::vector<std::string> ids = source_ids(scenario.entries.front());
    std::vector<std::string> paths(ids.size()), unnamed;
    for (const std::string& name : names) {
        const auto id = std::ranges::find_if(ids, [&](const std::string& one) { return name.starts_with(one + "="); });
        std::error_code ignored;
        if (id == ids.end() || std::filesystem::exists(name, ignored)) {
            unnamed.push_back(name);
        } else {
            paths[id - ids.begin()] = name.substr(id->size() + 1);
        }
    }
    const bool fits = std::ranges::all_of(scenario.entries,
                                          [&](const Entry& entry) { return entry.scheme->sources() == names.size(); });
    if (!fits || std::ranges::count(paths, "") != std::ssize(unnamed)) {
        throw InputError(fmt::format("--input: every source needs one file; give --input {}=FILE",
                                     printable(fmt::format("{}", fmt::join(ids, "=FILE --input ")))));
    }
    for (const std::string& name : unnamed) *std::ranges::find(paths, "") = name;
    return paths;
}

}  // namespace

Payload Payload::read(const std::vector<std::string>& names, const Scenario& scenario) {
    if (names.empty()) return {};
    std::size_t sinks = 0;
    for (const Entry& entry : scenario.entries) sinks = std::max(sinks, entry.network->sinks().size());
    Payload payload;
    for (const std::string& path : in_order_of_sources(names, scenario))
        payload.files.push_back(read_bytes(path, limits::input_memory / (1 + sinks) / names.size()));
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
    if (!files.empty()) return channel::files_content(session.scheme(), files);
    const channel::Time duration = session.network().duration;
    return duration > 0 ? channel::random_content_for(session.scheme(), duration, session.content_seed())
                        : channel::random_content(session.scheme(), generations, session.content_seed());
}

ScenarioArchive::ScenarioArchive(const Scenario& scenario, const Payload& payload, Defaults defaults)
    : payload_(payload), document_(with_defaults(scenario, defaults)) {
    std::map<std::string, std::string> renamed;
    document_.for_each_file([&](Json& name) {
        const std::filesystem::path original = document_.resolve(name);
        const auto [entry, is_new] = renamed.try_emplace(
            name, fmt::format("inputs/{}-{}", renamed.size(), file_name_for(original.filename().string())));
        // A file that the sweep overrides is never read, and need not exist. A pipe cannot be read twice.
        if (is_new && (document_.plugins.files.contains(name) || is_built_in(original) ||
                       std::filesystem::is_regular_file(original)))
            inputs_[entry->second] = document_.read(name, limits::trace_bytes);
        name = entry->second;
    });
    for (const auto& [name, file] : scenario.attribute_traces)
        inputs_["inputs/" + saved_attribute_trace(name)] = document_.read(file, limits::trace_bytes);
    toml_ = toml_text(document_);
}

Json ScenarioArchive::identity() const {
    Json inputs = Json::object();
    for (const auto& [name, bytes] : inputs_) inputs[name] = fingerprint(bytes);
    std::string input;
    for (const std::string& file : payload_.files) input += (input.empty() ? "" : " ") + fingerprint(file);
    Json identity{
        {"scenario", fingerprint(toml_)}, {"inputs", inputs}, {"input", input.empty() ? Json() : Json(input)}};
    if (!document_.plugins.fingerprint.empty()) identity["python_code"] = document_.plugins.fingerprint;
    return identity;
}

std::string ScenarioArchive::fingerprint_with(std::size_t replications) const {
    Document other = document_;
    other.top.settings["replications"].value = replications;
    return fingerprint(toml_text(other));
}

void ScenarioArchive::write(const StudyPaths& paths) const {
    std::string options;
    for (std::size_t source = 0; source < payload_.files.size(); ++source) {
        write_file(paths.input(source), payload_.files[source]);
        options += " --input " + StudyPaths{}.input(source).string();
    }
    write_file(paths.scenario(), (options.empty() ? "" : "# To repeat the study, add:" + options + "\n") + toml_);
    for (const auto& [name, bytes] : inputs_) write_file(paths.root / name, bytes);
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
