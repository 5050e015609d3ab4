// The part of a report that shows runs with a duration or a rate against time.
#include <fmt/format.h>

#include "apps/scenario/sweep.hpp"
#include "apps/text/units.hpp"
#include "apps/views/report/charts.hpp"
#include "apps/views/report/page.hpp"
#include "apps/views/report/svg.hpp"
#include "apps/views/tables/run_tables.hpp"

namespace lrpcsim::app {
namespace {

using PointEntries = std::vector<const EntryResult*>;

constexpr std::size_t most_points_over_time = 4;

template <class Values>
LineChart::Series line_over_time(const std::string& name, std::string_view colour, double step_s, const Values& values,
                                 double unit) {
    LineChart::Series line{name, std::string(colour)};
    for (std::size_t i = 0; i < values.size(); ++i) {
        if (const std::optional<double> value = values[i])
            line.samples.push_back({(double(i) + 0.5) * step_s, *value / unit});
    }
    return line;
}

std::string link_name(const NetworkResult& network, const NetworkResult::Trace& trace) {
    return network.links.at(trace.link).from + " -> " + network.links.at(trace.link).to;
}

template <class Values>
LineChart schemes_over_time(const PointEntries& entries, const std::string& label,
                            Values EntryResult::OverTime::*values, double unit) {
    LineChart chart{label + " over time", {"time (s)"}, {label}};
    for (std::size_t i = 0; i < entries.size(); ++i) {
        if (const auto& course = entries[i]->over_time)
            chart.series.push_back(
                line_over_time(entries[i]->scheme, series_colour(i), course->step_s, *course.*values, unit));
    }
    chart.headroom = 1.02;
    return chart;
}

void add_traces(LineChart& chart, const NetworkResult& network, const std::string& key, double unit) {
    for (std::size_t drawn = 0; const NetworkResult::Trace& trace : network.traces) {
        if (trace.key != key) continue;
        const char* grey = std::array{"#444", "#999", "#a0522d", "#ccc"}.at(drawn++ % 4);
        chart.series.push_back(
            line_over_time("trace of " + link_name(network, trace), grey, trace.step_s, trace.values, unit));
        chart.series.back().dashed = true;
    }
}

LineChart on_time_chart(const PointEntries& entries) {
    LineChart chart{"Share on time", {"deadline (ms)"}, percent_axis("share of the data on time (%)")};
    double longest_s = 0;
    for (const EntryResult* entry : entries) {
        const std::optional<std::string>& deadline = entry->parameters.deadline;
        if (!entry->arrival_curve.empty())
            longest_s = std::max(longest_s, deadline ? parse_duration(*deadline) : entry->arrival_curve.back()[0]);
    }
    for (std::size_t i = 0; i < entries.size(); ++i) {
        if (entries[i]->arrival_curve.empty()) continue;
        LineChart::Series& line =
            chart.series.emplace_back(LineChart::Series{entries[i]->scheme, std::string(series_colour(i))});
        for (const auto& [delay_s, share] : entries[i]->arrival_curve)
            line.samples.push_back({1e3 * delay_s, 100 * share});
        line.samples.push_back({1e3 * longest_s, line.samples.back().y});
    }
    chart.headroom = 1.02;
    return chart;
}

void add_point(Page& page, const Results& results, const PointEntries& entries, const std::string& suffix) {
    const NetworkResult& network = results.networks.at(entries.front()->network);
    const std::string where = entries.front()->point.empty() ? "" : "With " + point_text(entries.front()->point) + ". ";
    const RateUnit unit = rate_unit(results.entries);
    LineChart goodput =
        schemes_over_time(entries, "goodput (" + unit.name + ")", &EntryResult::OverTime::goodput_bps, unit.bps);
    add_traces(goodput, network, "rate", unit.bps);
    page.figure("goodput-over-time" + suffix, goodput.svg(),
                where + "Data counts when a sink has it, so a generation comes in one lump.");
    for (const std::string key : {"loss", "corrupt", "symbol_error", "snr_db"}) {
        LineChart chart{
            "The trace's " + key, {"time (s)"}, key == "snr_db" ? Axis{"SNR (dB)"} : percent_axis(key + " (%)")};
        add_traces(chart, network, key, key == "snr_db" ? 1 : 0.01);
        if (!chart.series.empty())
            page.figure(fmt::format("trace-{}{}", key, suffix), chart.svg(),
                        where + "What the trace gave, over the same time.");
    }
    const bool has_rate = entries.front()->offered_bps.has_value();
    if (std::ranges::none_of(entries, [](const EntryResult* entry) { return entry->goodput_bps > 0; })) return;
    LineChart delay =
        schemes_over_time(entries, has_rate ? "delay (ms)" : "latency (ms)", &EntryResult::OverTime::delay_s, 1e-3);
    add_traces(delay, network, "delay", 1e-3);
    page.figure("delay-over-time" + suffix, delay.svg(),
                where + (has_rate ? "The mean time from a data packet's making to its delivery in order."
                                  : "The mean latency of the generations that were delivered at each time."));
    if (const LineChart chart = on_time_chart(entries); !chart.series.empty()) {
        page.figure("on-time" + suffix, chart.svg(),
                    where +
                        "The share of data packets that a sink had intact within each time of their making. The "
                        "schemes kept their settings, and sent nothing that would miss the run's own deadline.");
    }
}

}  // namespace

void add_time_sections(Page& page, const Results& results) {
    std::vector<PointEntries> points;
    for (const EntryResult& entry : results.entries) {
        if (!entry.over_time) continue;
        if (points.empty() || points.back().front()->point != entry.point) points.emplace_back();
        points.back().push_back(&entry);
    }
    if (points.empty()) return;
    page.heading("Over time");
    const std::size_t count = std::min(points.size(), most_points_over_time);
    if (count < points.size())
        page.paragraph(fmt::format("{} of the {} points are drawn; results.json has them all.", count, points.size()));
    for (std::size_t i = 0; i < count; ++i)
        add_point(page, results, points[i == 0 ? 0 : i * (points.size() - 1) / (count - 1)],
                  i == 0 ? "" : fmt::format("-{}", i + 1));
}

}  // namespace lrpcsim::app
