#include "apps/scenario/scenario.hpp"

#include <fmt/format.h>

#include "apps/scenario/idle_keys.hpp"
#include "apps/scenario/link_reader.hpp"
#include "apps/scenario/network_reader.hpp"
#include "apps/scenario/sweep.hpp"
#include "apps/scenario/tuning.hpp"
#include "apps/text/input_error.hpp"
#include "apps/text/limits.hpp"
#include "apps/text/units.hpp"
#include "channel/planning/bounds.hpp"
#include "lrpcsim/detail/stop.hpp"

namespace lrpcsim::app {
namespace {

constexpr std::uint64_t scenario_version = 1;
constexpr std::uint64_t default_generations = 1000;

void check_keys(const Section& top) {
    static const std::vector<std::string> known = [] {
        std::vector<std::string> keys{"name",      "version",  "seed",    "generations", "replications",
                                      "precision", "payloads", "schemes", "duration",    "search_effort"};
        keys.insert(keys.end(), scheme_keys().begin(), scheme_keys().end());
        for (const std::string& key : network_keys()) keys.push_back(key);
        return keys;
    }();
    if (top.integer("version", 1, INT32_MAX, 1) > scenario_version)
        top.fail("version", "this scenario needs a newer lrpcsim");
    top.check_keys(known);
}

Document at_point(const Document& document, const Json& point) {
    Document copy = document;
    for (const Setting& axis : document.sweep)
        copy.set(axis.key, {point.at(axis.key), axis.origin, "sweep." + axis.key});
    check_keys(copy.top);
    number_models(copy.top, copy.plugins);
    for (Section& entry : copy.links) number_models(entry, copy.plugins);
    return copy;
}

// Limits on products of sizes that are each legal. The first point stands for all, so that the answer is quick.
void check_totals(const Section& top, std::size_t entries, std::size_t replications, std::size_t links) {
    if (entries * replications > limits::runs) {
        top.fail("replications",
                 fmt::format("points, schemes and replications make {} runs, and the limit is {}; use fewer, with more "
                             "generations each",
                             entries * replications, limits::runs));
    }
    if (entries * links > limits::link_results) {
        top.fail("sweep",
                 fmt::format("points, schemes and links make {} link results, and the limit is {}; split the sweep",
                             entries * links, limits::link_results));
    }
}

bool is_set_by_every_scheme(const Section& top, const std::string& key) {
    if (!top.has("schemes")) return false;
    const Json& list = top.settings.at("schemes").value;
    return std::all_of(list.begin(), list.end(), [&](const Json& entry) { return keys_of_entry(entry).contains(key); });
}

// What all entries of a point have in common.
Entry read_point(const Section& top, const Json& point, std::size_t index) {
    Entry entry{{}, {}, point, index};
    entry.seed = top.integer("seed", 0, INT64_MAX, 1);
    entry.generations = channel::GenerationId(top.integer("generations", 1, limits::generations, default_generations));
    entry.most_generations = top.has("generations") ? entry.generations : 0;
    entry.replications = top.integer("replications", 1, limits::runs, 1);
    entry.payloads = top.choice("payloads", {"auto", "all"}, "auto") == "all" ? channel::Payloads::all
                                                                              : channel::Payloads::where_needed;
    entry.search_effort = top.quantity("search_effort", parse_number, 1);
    if (entry.search_effort < 0.01 || entry.search_effort > 1e6)
        top.fail("search_effort", "give a factor from 0.01 to 1e6 on the usual work, such as 4");
    if (!top.has("precision")) return entry;
    entry.has_auto_precision = top.settings.at("precision").value == "auto";
    entry.precision = entry.has_auto_precision ? 0.01 : top.quantity("precision", parse_probability, 0);
    if (entry.precision < 1e-5 || entry.precision > 0.5)
        top.fail("precision", R"(give a share from 0.001% to 50%, such as "1%")");
    return entry;
}

}  // namespace

Scenario load_scenario(const Document& document) {
    const std::vector<Json> points = sweep_points(document.sweep);
    Scenario scenario{document.top.text("name", document.file.stem().string()), document};
    NetworkReader networks;
    const auto schemes = std::make_shared<SchemeReader>();
    // Every point is read before any code is drawn, so that a mistake shows at once.
    std::vector<SchemeReader::Listed> sources;
    std::set<std::string> idle;  // at every point
    for (std::size_t index = 0; index < points.size(); ++index) {
        detail::throw_if_stopped();
        const Document here = at_point(document, points[index]);
        Entry common = read_point(here.top, points[index], index);
        common.network = std::make_shared<const channel::Network>(networks.read(here));
        std::vector<SchemeReader::Listed> found = schemes->read(here, common.seed, common.network);
        const std::set<std::string> idle_here = idle_scheme_keys(here.top, found);
        if (index == 0) idle = idle_here;
        std::erase_if(idle, [&](const std::string& warning) { return !idle_here.contains(warning); });
        std::size_t settings = 0;
        for (const SchemeReader::Listed& listed : found) settings += std::max<std::size_t>(1, listed.candidates.size());
        check_totals(here.top, points.size() * settings, common.replications, common.network->links.size());
        common.min_cut_bps = channel::raw_cut_bps(*common.network);
        scenario.entries.insert(scenario.entries.end(), found.size(), common);
        std::ranges::move(found, std::back_inserter(sources));
    }
    scenario.warnings = networks.notes();
    scenario.warnings.merge(idle);
    scenario.attribute_traces = networks.traces().attribute_files();
    scenario.topologies = networks.summaries();
    WrongChances chances;
    Document here;
    for (std::size_t i = 0; i < sources.size(); ++i) {
        Entry& entry = scenario.entries[i];
        if (i == 0 || entry.point_index != scenario.entries[i - 1].point_index) here = at_point(document, entry.point);
        if (sources[i].candidates.empty()) {
            const auto tuning = std::make_shared<const Tuning>(entry, sources[i].given, here, schemes);
            entry = tuning->first_entry();
            entry.tuning = tuning;
            continue;
        }
        warn_of_edges(sources[i], here, entry.seed, *schemes);
        std::vector<Entry> candidates;
        for (const SchemeEntry& source : sources[i].candidates)
            candidates.push_back(complete_entry(entry, source, here, chances));
        entry = candidates.front();
        if (entry.tuned.empty()) {
            scenario.warnings.insert(entry.warnings.begin(), entry.warnings.end());
        } else {
            entry.candidates = std::move(candidates);
        }
    }
    return scenario;
}

channel::Network first_network_of(const Document& document) {
    return NetworkReader().read(at_point(document, sweep_points(document.sweep).front()));
}

Document with_defaults(const Scenario& scenario, Defaults which) {
    Document document = scenario.document;
    const Entry& first = scenario.entries.front();
    Json common = FieldWriter::write(first.parameters);
    for (const Entry& entry : scenario.entries) {
        for (std::size_t i = 0; i < std::max<std::size_t>(1, entry.candidates.size()); ++i) {
            const Json own = FieldWriter::write((entry.tuning ? entry : entry.candidate(i)).parameters);
            for (const auto& item : common.items()) {
                // A value that is written out would no longer be searched.
                if (entry.tuning || own.value(item.key(), Json()) != item.value()) item.value() = nullptr;
            }
        }
    }
    const auto is_common = [&](const std::string& key) { return !common.at(key).is_null(); };
    const auto fill = [&](const std::string& key, const Json& value) {
        const bool swept = std::any_of(document.sweep.begin(), document.sweep.end(),
                                       [&](const Setting& axis) { return axis.key == key; });
        if (!swept && !document.top.has(key)) document.top.settings[key] = {value, "", key};
    };
    fill("version", scenario_version);
    fill("name", scenario.name);
    fill("seed", first.seed);
    if (!first.precision && first.network->duration == 0) fill("generations", first.generations);
    fill("replications", first.replications);
    // Some keys change the defaults of others by being given, so each of these groups is written whole or not at all.
    const auto keep_together = [&](std::initializer_list<const char*> keys, bool is_safe) {
        if (is_safe && std::ranges::all_of(keys, is_common)) return;
        for (const char* key : keys) common[key] = nullptr;
    };
    keep_together({"ring.p", "ring.r", "ring.s"}, true);
    // A payload in bytes stands in for interleave.
    keep_together({"code.interleave"}, !document.top.has("code.payload_bytes"));
    if (which == Defaults::harmless) {
        // With several sources, n and k were rounded up, and a k that was given still has its old value.
        keep_together({"code.n", "code.k"}, std::ranges::all_of(scenario.entries, [](const Entry& entry) {
                          return entry.scheme->sources() == 1;
                      }));
        for (const std::string& key : scheme_keys()) {
            if (common.contains(key) && is_set_by_every_scheme(document.top, key)) common[key] = nullptr;
        }
        // A run fits these to the network unless they are given, and plans differently if they are.
        keep_together({"traffic.packets", "traffic.max_packets", "traffic.window"}, false);
    }
    for (const auto& item : common.items()) {
        if (is_common(item.key())) fill(item.key(), item.value());
    }
    return document;
}

}  // namespace lrpcsim::app
