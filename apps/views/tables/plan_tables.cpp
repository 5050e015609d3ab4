#include "apps/views/tables/plan_tables.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "apps/scenario/sweep.hpp"
#include "apps/views/tables/run_tables.hpp"

namespace lrpcsim::app {
namespace {

constexpr std::size_t most_plan_lines = 40;

// The names of a later release are shown as they are.
std::string in_words(const std::string& change) {
    static const std::map<std::string, std::string> words{
        {"take_turns", "taking turns in place of talking at once"},
        {"broadcast_once", "not repeating broadcasts"},
        {"follow_trees", "sending mixed packets along the trees of routing"},
        {"use_noisy_links", "using links with symbol errors"}};
    return words.contains(change) ? words.at(change) : change;
}

}  // namespace

Table path_table(const std::vector<EntryResult>& entries, std::size_t most_rows) {
    const RateUnit unit = rate_unit(entries);
    Table table{{"scheme", "point", "sink", "path", "sent " + unit.name, "arriving " + unit.name}};
    for (const EntryResult& entry : entries) {
        if (!entry.plan) continue;
        for (const PlanSummary::Sink& sink : entry.plan->sinks) {
            for (const PlanSummary::Path& path : sink.paths) {
                if (table.rows.size() == most_rows) break;
                table.rows.push_back(
                    {entry.scheme, point_text(entry.point), sink.sink, fmt::format("{}", fmt::join(path.nodes, " → ")),
                     format_number(path.rate_bps / unit.bps), format_number(path.arriving_bps / unit.bps)});
            }
        }
    }
    if (entries.front().point.empty()) {
        table.heading.erase(table.heading.begin() + 1);
        for (std::vector<std::string>& row : table.rows) row.erase(row.begin() + 1);
    }
    return table;
}

std::vector<std::string> plan_lines(const std::vector<EntryResult>& entries) {
    const RateUnit unit = rate_unit(entries);
    std::vector<std::string> lines;
    for (const EntryResult& entry : entries) {
        if (!entry.plan) continue;
        const std::string who = entry.scheme + (entry.point.empty() ? "" : " (" + point_text(entry.point) + ")");
        for (const PlanSummary::Trial& trial : entry.plan->trials) {
            lines.push_back(fmt::format("{}: a trial run {} {}, which gave {} {} against {}.", who,
                                        trial.adopted ? "chose" : "turned down", in_words(trial.change),
                                        format_number(trial.goodput_after_bps / unit.bps), unit.name,
                                        format_number(trial.goodput_before_bps / unit.bps)));
        }
        if (entry.plan->token_bytes > 0)
            lines.push_back(
                fmt::format("{}: tokens add {} to each header.", who, counted(entry.plan->token_bytes, "byte")));
        if (entry.plan->later_plans > 0)
            lines.push_back(
                fmt::format("{}: this is the first plan, and outages call for {} more.", who, entry.plan->later_plans));
    }
    if (const std::size_t count = lines.size(); count > most_plan_lines) {
        lines.resize(most_plan_lines);
        lines.push_back(fmt::format("results.json has {} more of these.", count - most_plan_lines));
    }
    return lines;
}

}  // namespace lrpcsim::app
