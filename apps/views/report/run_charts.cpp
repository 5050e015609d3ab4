#include "apps/views/report/run_charts.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "apps/scenario/sweep.hpp"
#include "apps/views/report/svg.hpp"
#include "apps/views/tables/run_tables.hpp"

namespace lrpcsim::app {
namespace {

using Measure = std::function<std::optional<LineChart::Sample>(const EntryResult& entry)>;

constexpr std::size_t most_outcome_rows = 120;

LineChart::Series series_for(const std::string& scheme, std::size_t index) {
    return {scheme, std::string(series_colour(index)), index};
}

// Along the swept key; or, with only one point, a place for each scheme.
LineChart sweep_chart(const Curves& curves, const Curves::Group& group, const std::string& y_label,
                      const Measure& measure) {
    const std::vector<const EntryResult*>& first = group.curves.front().entries;
    const bool by_scheme = first.size() == 1;
    LineChart chart{y_label, {by_scheme ? point_text(first[0]->point) : curves.key}, {y_label}};
    std::vector<double> places;
    for (const EntryResult* entry : first) {
        const Json value = entry->point.value(curves.key, Json());
        places.push_back(curves.numeric ? numeric_value(value).value_or(0) : double(places.size()));
        if (!curves.numeric && !by_scheme) chart.x.categories.push_back(plain_text(value));
    }
    chart.x.logarithmic = curves.numeric && !by_scheme && places.front() > 0 && places.back() >= 100 * places.front();
    for (std::size_t i = 0; i < group.curves.size(); ++i) {
        const Curves::Curve& curve = group.curves[i];
        LineChart::Series& series = chart.series.emplace_back(series_for(curve.scheme, i));
        series.joined = curves.numeric && !by_scheme;
        if (by_scheme) chart.x.categories.push_back(curve.scheme);
        for (const EntryResult* entry : curve.entries) {
            std::optional<LineChart::Sample> sample = measure(*entry);
            if (!sample) continue;
            const auto same_point = std::find_if(
                first.begin(), first.end(), [&](const EntryResult* other) { return other->point == entry->point; });
            sample->x = by_scheme || same_point == first.end() ? double(i) : places[same_point - first.begin()];
            series.samples.push_back(*sample);
        }
    }
    return chart;
}

std::vector<std::string> scheme_order(const std::vector<EntryResult>& entries) {
    std::vector<std::string> names;
    for (const EntryResult& entry : entries) {
        if (std::count(names.begin(), names.end(), entry.scheme) == 0) names.push_back(entry.scheme);
    }
    return names;
}

}  // namespace

LineChart goodput_chart(const Curves& curves, const Curves::Group& group, const std::vector<EntryResult>& entries) {
    const RateUnit unit = rate_unit(entries);
    LineChart chart = sweep_chart(curves, group, "goodput (" + unit.name + ")", [&](const EntryResult& entry) {
        LineChart::Sample sample{0, entry.best_goodput_bps() / unit.bps};
        sample.is_rough = entry.is_unsteady();
        const double ceiling = std::max(entry.best_goodput_bps(), entry.bound_bps.value_or(entry.min_cut_bps));
        if (const std::optional<Interval> ends = entry.best_interval_bps())
            sample.interval = {(*ends)[0] / unit.bps, std::min(ceiling, (*ends)[1]) / unit.bps};
        return std::optional(sample);
    });
    // Schemes over different rings may have different ones, and the highest is drawn.
    const auto add_reference = [&](const std::string& name, const std::string& colour, const auto& bps) {
        const LineChart all = sweep_chart(curves, group, "", [&](const EntryResult& entry) {
            return std::optional(LineChart::Sample{0, bps(entry) / unit.bps});
        });
        LineChart::Series line{name, colour, {}, true, true, false, all.series.front().samples};
        for (const LineChart::Series& one : all.series) {
            for (std::size_t i = 0; i < std::min(one.samples.size(), line.samples.size()); ++i)
                line.samples[i].y = std::max(line.samples[i].y, one.samples[i].y);
        }
        if (line.samples.size() == 1)
            line.samples = {{-0.5, line.samples[0].y}, {double(group.curves.size()) - 0.5, line.samples[0].y}};
        chart.series.push_back(std::move(line));
    };
    add_reference(entries.front().bound_bps ? "cut-set bound" : "min-cut", "#666",
                  [](const EntryResult& entry) { return entry.bound_bps.value_or(entry.min_cut_bps); });
    if (std::ranges::any_of(entries, [](const EntryResult& entry) { return entry.rank_bound_bps.has_value(); })) {
        add_reference("rank bound", "#6a3d9a", [](const EntryResult& entry) {
            return entry.rank_bound_bps.value_or(entry.bound_bps.value_or(0));
        });
    }
    if (std::ranges::any_of(entries, [](const EntryResult& entry) { return entry.honest_bound_bps.has_value(); })) {
        const auto honest = [](const EntryResult& entry) {
            return entry.honest_bound_bps.value_or(entry.bound_bps.value_or(0));
        };
        add_reference("C − z: with a key", "#2e7d32", honest);
        add_reference("C − 2z: no key, and the attacker sees all", "#b71c1c", [&](const EntryResult& entry) {
            return std::max(0.0, 2 * honest(entry) - entry.bound_bps.value_or(0));
        });
    }
    if (curves.key.ends_with("snr_db") && entries.front().computation_rate_bps)
        add_reference("Nazer–Gastpar rate", "#a0522d",
                      [](const EntryResult& entry) { return entry.computation_rate_bps.value_or(0); });
    chart.headroom = 1.02;
    return chart;
}

LineChart on_time_share_chart(const Curves& curves, const Curves::Group& group) {
    return sweep_chart(curves, group, "on time (%)", [](const EntryResult& entry) {
        return std::optional(LineChart::Sample{0, 100 * entry.on_time_share.value_or(0)});
    });
}

LineChart latency_chart(const Curves& curves, const Curves::Group& group) {
    return sweep_chart(curves, group, "latency (ms)", [](const EntryResult& entry) -> std::optional<LineChart::Sample> {
        if (!entry.latency_s) return {};
        const double median = 1e3 * entry.latency_s->median;
        return LineChart::Sample{0, median, {{median, 1e3 * entry.latency_s->p95}}};
    });
}

ShareChart outcome_chart(const Curves& curves, const Curves::Group& group) {
    ShareChart chart{"Outcomes",
                     "share of (generation, sink) pairs",
                     {{"delivered", "#009e73"}, {"corrupted", "#d55e00"}, {"failed", "#777"}}};
    for (const Curves::Curve& curve : group.curves) {
        const std::size_t step = 1 + curve.entries.size() * group.curves.size() / most_outcome_rows;
        for (std::size_t i = 0; i < curve.entries.size(); i += step) {
            const EntryResult& entry = *curve.entries[i];
            const std::string value = curves.key.empty() ? "" : " at " + plain_text(entry.point.at(curves.key));
            chart.rows.push_back(
                {Svg::shortened(curve.scheme, 30) + value,
                 {double(entry.outcomes.delivered), double(entry.outcomes.corrupted), double(entry.outcomes.failed)}});
        }
    }
    return chart;
}

LineChart error_rank_chart(const std::vector<EntryResult>& entries) {
    LineChart chart{"Error ranks", {"rank of the true error at the sink", false, true}, {"share of generations (%)"}};
    for (const std::string& scheme : scheme_order(entries)) {
        std::map<std::size_t, double> counts;
        double total = 0;
        for (const EntryResult& entry : entries) {
            if (entry.scheme != scheme) continue;
            for (const EntryResult::AtRank& row : entry.error_ranks) {
                counts[row.rank] += double(row.outcomes.total());
                total += double(row.outcomes.total());
            }
        }
        LineChart::Series& series = chart.series.emplace_back(series_for(scheme, chart.series.size()));
        for (std::size_t t = counts.empty() ? 1 : counts.begin()->first,
                         last = counts.empty() ? 0 : counts.rbegin()->first;
             t <= last; ++t) {
            series.samples.push_back({double(t), 100 * counts[t] / total});
        }
    }
    return chart;
}

ShareChart cause_chart(const std::vector<EntryResult>& entries) {
    std::map<std::string, std::map<std::string, double>> counts;
    std::set<std::string> causes;
    for (const EntryResult& entry : entries) {
        Counts found = entry.reasons;
        if (entry.outcomes.corrupted > 0) found["accepted wrong data"] = entry.outcomes.corrupted;
        for (const auto& [cause, count] : found) counts[entry.scheme][*causes.insert(cause).first] += double(count);
    }
    ShareChart chart{"Causes of failure", "share of the generations that were not delivered"};
    for (const std::string& cause : causes)
        chart.parts.push_back({cause, std::string(series_colour(chart.parts.size() + 1))});
    for (const std::string& scheme : scheme_order(entries)) {
        ShareChart::Row& row = chart.rows.emplace_back(ShareChart::Row{scheme});
        for (const std::string& cause : causes) row.counts.push_back(counts[scheme][cause]);
    }
    return chart;
}

}  // namespace lrpcsim::app
