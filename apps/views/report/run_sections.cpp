// The report of a network study, simulated or live.
#include <set>

#include <fmt/format.h>

#include "apps/scenario/sweep.hpp"
#include "apps/study/log/log_reader.hpp"
#include "apps/views/report/failure_stories.hpp"
#include "apps/views/report/network_chart.hpp"
#include "apps/views/report/page.hpp"
#include "apps/views/report/run_charts.hpp"
#include "apps/views/report/winner_map.hpp"
#include "apps/views/tables/comparison_tables.hpp"
#include "apps/views/tables/plan_tables.hpp"
#include "apps/views/tables/run_tables.hpp"
#include "apps/views/tables/winner_table.hpp"

namespace lrpcsim::app {
namespace {

constexpr std::size_t most_groups = 12;
constexpr std::size_t most_failures = 600;
constexpr std::size_t most_paths = 600;

template <class Draw>
void figure_for_each_group(Page& page, const Curves& curves, const std::string& name, const std::string& caption,
                           const Draw& draw) {
    for (std::size_t i = 0; i < std::min(curves.groups.size(), most_groups); ++i) {
        const Curves::Group& group = curves.groups[i];
        page.figure(i == 0 ? name : fmt::format("{}-{}", name, i + 1), draw(group),
                    group.others.empty() ? caption : "With " + point_text(group.others) + ". " + caption);
    }
    if (curves.groups.size() > most_groups)
        page.paragraph(fmt::format("Only the first {} of {} are drawn; results.csv has them all.", most_groups,
                                   curves.groups.size()));
}

// Schemes that mix share their links, so the first of them and the first of the others show all that differs.
void add_networks(Page& page, const Results& results, const Curves& curves) {
    std::set<bool> drawn;
    for (const Curves::Curve& curve : curves.groups.front().curves) {
        const EntryResult& entry = *curve.entries[curve.entries.size() / 2];
        if (!drawn.insert(entry.type().mixes).second) continue;
        page.figure(drawn.size() == 1 ? "network" : "network-2", network_svg(results.networks.at(entry.network), entry),
                    fmt::format("Under {}{}. Point at a link for its figures.", curve.scheme,
                                entry.point.empty() ? "" : ", with " + point_text(entry.point)));
    }
}

void add_plans(Page& page, const std::vector<EntryResult>& entries) {
    const Table paths = path_table(entries, most_paths);
    if (paths.rows.empty()) return;
    page.heading("Plan");
    page.paragraph(
        "The paths on which each sink is served, with the rate of whole packets that the source sends on each, and the "
        "rate that should arrive. Under mixing, one packet can serve a path of every sink at once. " +
        std::string(paths.rows.size() < most_paths ? ""
                                                   : "Only the first paths are listed; results.json has them all."));
    page.filterable_table("paths", paths, {0, paths.heading.size() - 4});
    page.list(plan_lines(entries));
}

// Each entry gets a fair share of the list, so that one scheme cannot crowd out the rest.
void add_failures(Page& page, const SavedStudy& study, const Scenario* scenario) {
    const std::vector<EntryResult>& entries = study.results.entries;
    std::vector<std::uint64_t> quota;
    std::uint64_t total = 0, wanted = 0;
    for (const EntryResult& entry : entries)
        total += quota.emplace_back(entry.outcomes.corrupted + entry.outcomes.failed);
    if (total == 0) return page.paragraph("None.");
    if (study.log == "none")
        return page.paragraph(
            "The study kept no log. `lrpcsim inspect DIR --generation N` can still tell any generation's story.");
    const std::uint64_t share =
        std::max<std::size_t>(1, most_failures / (quota.size() - std::count(quota.begin(), quota.end(), 0)));
    for (std::uint64_t& count : quota) wanted += count = std::min(count, share);

    Table table{{"scheme", "point", "replication", "generation", "sink", "outcome", "cause", "packets", "error profile",
                 "erasures", "deviations"}};
    std::vector<LogRecord> failures;
    LogFilter filter;
    filter.skip_delivered = true;
    for (const std::uint64_t count : quota) filter.entries.push_back(count > 0);
    read_log(study, filter, [&](const LogRecord& record) {
        if (!record.was_missed()) return true;
        failures.push_back(record);
        filter.entries[record.entry] = --quota[record.entry] > 0;
        table.rows.push_back({record.scheme, point_text(record.point), exact_cell(record.replication),
                              exact_cell(record.generation), record.sink, record.outcome, cause_of(record),
                              exact_cell(record.packets), profile_text(record), exact_cell(record.erasures),
                              exact_cell(record.deviations)});
        return table.rows.size() < std::min<std::size_t>(wanted, most_failures);
    });
    add_failure_stories(page, study, failures, scenario);
    page.paragraph(fmt::format("{} of {}{}. `lrpcsim inspect DIR --generation N` tells the story of one.",
                               table.rows.size(), total,
                               table.rows.size() < total ? ": the first of each scheme and point" : ""));
    page.filterable_table("failures", table, {0, 4, 5, 6});
}

}  // namespace

void add_run_sections(Page& page, const SavedStudy& study, const Scenario* scenario) {
    const Results& results = study.results;
    const std::vector<EntryResult>& entries = results.entries;
    const Curves curves = curves_of(entries);
    const bool simulated = study.command == "run";
    page.list(answer_lines(results));
    if (!results.warnings.empty())
        page.paragraph("The study gave " + counted(results.warnings.size(), "warning") +
                       "; see “Settings and notes” below.");
    if (results.comparison) page.table(ranked_table(results));

    if (has_winner_grid(results)) {
        page.heading("Which scheme wins where");
        page.figure("winners", winner_map_svg(results),
                    "The scheme with the highest steady goodput, and its lead over the next. A split cell is a tie: "
                    "the intervals overlap. Where a run never became steady, there is none.");
    }
    page.heading("Goodput");
    figure_for_each_group(
        page, curves, "goodput",
        std::string(entries.front().on_time_share ? "Data that was on time" : "Data in delivered generations") +
            fmt::format(", as a mean over the sinks. Whiskers are 95% intervals. A hollow {} is a run that never "
                        "became steady.",
                        is_by_scheme(curves) ? "bar" : "marker"),
        [&](const Curves::Group& group) { return goodput_svg(curves, group, entries); });
    page.table(results_table(results));
    std::vector<std::string> notes = setting_lines(results);
    if (!simulated) notes.emplace_back("Measured live over UDP, where the true errors and the latencies are unknown.");
    std::ranges::move(note_lines(results), std::back_inserter(notes));
    for (const std::string& warning : results.warnings) notes.push_back("Warning: " + warning + ".");
    page.heading("Settings and notes");
    page.list(notes);
    if (!curves.key.empty() &&
        std::ranges::all_of(entries, [](const EntryResult& entry) { return entry.on_time_share.has_value(); })) {
        figure_for_each_group(page, curves, "on-time-share",
                              "The share of the data packets that a sink had intact in time.",
                              [&](const Curves::Group& group) { return on_time_share_svg(curves, group); });
    }
    add_time_sections(page, results);
    if (!results.timing.cost.empty()) {
        page.heading("Cost");
        page.paragraph(
            "The goodput with which one core could keep up, at the busiest node of each role. It was measured on real "
            "packets, on the machine that ran the study.");
        page.table(cost_table(results));
    }
    page.heading("Network");
    add_networks(page, results, curves);
    add_plans(page, entries);
    page.heading("Outcomes");
    figure_for_each_group(page, curves, "outcomes",
                          "Corrupted means that a sink accepted wrong data; failed, that it did not accept.",
                          [&](const Curves::Group& group) { return outcome_chart(curves, group).svg(); });
    if (simulated) {
        page.heading("Latency");
        figure_for_each_group(page, curves, "latency",
                              "From a generation's first packet to its delivery: the median, with a whisker up to the "
                              "95th percentile (p95).",
                              [&](const Curves::Group& group) { return latency_svg(curves, group); });
        page.heading("Error ranks");
        page.figure("error-ranks", error_rank_chart(entries).svg(),
                    "The rank of E = Y − A·C when the sink decided, over all points.");
    }
    if (const ShareChart causes = cause_chart(entries); !causes.parts.empty()) {
        page.heading("Causes of failure");
        page.figure("causes", causes.svg(), "Over all points.");
    }
    page.heading("Generations that were not delivered");
    add_failures(page, study, scenario);
}

}  // namespace lrpcsim::app
