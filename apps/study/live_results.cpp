#include "apps/study/live_results.hpp"

#include <utility>

#include "apps/study/results.hpp"
#include "apps/study/tally_json.hpp"
#include "apps/text/limits.hpp"
#include "apps/text/line_reader.hpp"
#include "apps/text/text.hpp"

namespace lrpcsim::app {
namespace {

// The file's own checksum vouches for every generation in it.
void copy_log(const std::filesystem::path& from, bool file_arrived, OutputFile& log) {
    LineReader lines(from);
    while (const auto line = lines.next()) {
        Json record = Json::parse(*line);
        if (file_arrived) record["outcome"] = "delivered";
        log.write(json_text(record) + "\n");
    }
}

}  // namespace

Json gather_live_results(const LiveSetup& setup, const StudyPaths& paths, const std::set<std::string>& warnings) {
    channel::Tally tally;
    EntryTotal total;
    Json dropped = Json::object();
    std::uint64_t unverified = 0;
    OutputFile log(paths.log(), OutputFile::Mode::replace);
    for (const channel::NodeSpec& node : setup.session.network().nodes) {
        const std::filesystem::path path = node_file(paths, node.id, ".json");
        if (!std::filesystem::exists(path)) continue;
        const Json summary = parse_json(read_text(path, limits::results_bytes), path.string());
        channel::Tally own = tally_from(summary.at("tally"));
        dropped[node.id] = summary.at("dropped");
        if (summary.contains("file")) {
            const bool arrived = summary["file"].at("arrived");
            total.files.push_back(summary["file"]);
            copy_log(node_file(paths, node.id, ".jsonl"), arrived, log);
            for (channel::OutcomeCounts& sink : own.sinks) unverified += arrived ? 0 : std::exchange(sink.delivered, 0);
        }
        tally.add(own);
    }
    log.finish();
    total.add(tally);

    Scenario alone{setup.scenario.name, {}, {setup.entry()}, setup.scenario.warnings};
    alone.warnings.insert(warnings.begin(), warnings.end());
    Json results = results_json(alone, {total});
    results["live"] = true;
    Json& entry = results["results"][0];
    entry["unverified"] = unverified;
    entry["packet_goodput_bps"] = nullptr;
    entry["dropped"] = dropped;
    if (unverified > 0) entry["failure_rate"] = entry["failure_rate_interval"] = nullptr;
    results["timing"] = {{"seconds", tally.seconds}};
    return results;
}

}  // namespace lrpcsim::app
