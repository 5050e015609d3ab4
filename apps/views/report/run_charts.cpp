#include "apps/views/report/run_charts.hpp"

#include <algorithm>
#include <map>
#include <set>

#include <fmt/format.h>

#include "apps/scenario/sweep.hpp"
#include "apps/views/report/bar_chart.hpp"
#include "apps/views/report/svg.hpp"
#include "apps/views/tables/run_tables.hpp"

namespace lrpcsim::app {
namespace {

using Measure = std::function<std::optional<LineChart::Sample>(const EntryResult& entry)>;

// What a chart shows of each entry, whichever form it takes.
struct Plotted {
    struct Bound {
        std::string name;
        std::string colour;
        std::function<double(const EntryResult& entry)> of;
    };

    Axis axis;
    Measure measure;
    bool less_is_better = false;
    std::vector<Bound> bounds;
};

constexpr std::size_t most_outcome_rows = 120;
constexpr const char *delivered_colour = "#009e73", *corrupted_colour = "#d55e00";
// None is like those two.
constexpr std::array cause_colours{"#0072b2", "#cc79a7", "#f0e442", "#56b4e9", "#000000", "#6a3d9a",
                                   "#999999", "#5c3a1e", "#cab2d6", "#14285a", "#f5d0a9", "#dddddd"};

LineChart::Series series_for(const std::string& scheme, std::size_t index) {
    return {scheme, std::string(series_colour(index)), index};
}

LineChart sweep_chart(const Curves& curves, const Curves::Group& group, const Axis& y, const Measure& measure) {
    const std::vector<const EntryResult*>& first = group.curves.front().entries;
    LineChart chart{y.label, {.label = curves.key, .whole_numbers = true}, y};
    std::vector<double> places;
    for (const EntryResult* entry : first) {
        const Json& value = entry->point.at(curves.key);
        places.push_back(curves.numeric ? numeric_value(value).value_or(0) : double(places.size()));
        chart.x.whole_numbers &= is_count(curves.key, value);
        if (!curves.numeric) chart.x.categories.push_back(value.is_object() ? point_text(value) : plain_text(value));
    }
    chart.x.logarithmic = curves.numeric && places.front() > 0 && places.back() >= 100 * places.front();
    for (std::size_t i = 0; i < group.curves.size(); ++i) {
        const Curves::Curve& curve = group.curves[i];
        LineChart::Series& series = chart.series.emplace_back(series_for(curve.scheme, i));
        series.joined = curves.numeric;
        for (const EntryResult* entry : curve.entries) {
            std::optional<LineChart::Sample> sample = measure(*entry);
            const auto same_point = std::ranges::find(first, entry->point, &EntryResult::point);
            if (!sample || same_point == first.end()) continue;
            sample->x = places[same_point - first.begin()];
            series.samples.push_back(*sample);
        }
    }
    return chart;
}

LineChart as_lines(const Curves& curves, const Curves::Group& group, const Plotted& plotted) {
    LineChart chart = sweep_chart(curves, group, plotted.axis, plotted.measure);
    // Schemes over different rings may have different bounds, and the highest is drawn.
    for (const Plotted::Bound& bound : plotted.bounds) {
        const LineChart all = sweep_chart(curves, group, {}, [&](const EntryResult& entry) {
            return std::optional(LineChart::Sample{0, bound.of(entry)});
        });
        LineChart::Series line{bound.name, bound.colour, {}, true, true, false, all.series.front().samples};
        for (const LineChart::Series& one : all.series) {
            for (std::size_t i = 0; i < std::min(one.samples.size(), line.samples.size()); ++i)
                line.samples[i].y = std::max(line.samples[i].y, one.samples[i].y);
        }
        chart.series.push_back(std::move(line));
        chart.headroom = 1.02;
    }
    return chart;
}

// The best comes first, and each scheme has its own bounds.
BarChart as_bars(const Curves::Group& group, const Plotted& plotted) {
    std::vector<const EntryResult*> order;
    for (const Curves::Curve& curve : group.curves) order.push_back(curve.entries.front());
    std::ranges::stable_sort(order, {}, [&](const EntryResult* entry) {
        const std::optional<LineChart::Sample> sample = plotted.measure(*entry);
        return !sample ? HUGE_VAL : plotted.less_is_better ? sample->y : -sample->y;
    });
    BarChart chart{plotted.axis};
    for (const EntryResult* entry : order) {
        const LineChart::Sample sample =
            plotted.measure(*entry).value_or(LineChart::Sample{.figure = "none delivered"});
        chart.rows.push_back({entry->scheme, sample.figure, entry->scheme + " " + sample.figure, sample.y,
                              sample.interval, sample.is_rough});
    }
    for (const Plotted::Bound& bound : plotted.bounds) {
        BarChart::Limit& limit = chart.limits.emplace_back(BarChart::Limit{bound.name, bound.colour});
        for (const EntryResult* entry : order) limit.values.push_back(bound.of(*entry));
    }
    return chart;
}

std::string svg_of(const Curves& curves, const Curves::Group& group, const Plotted& plotted) {
    return is_by_scheme(curves) ? as_bars(group, plotted).svg() : as_lines(curves, group, plotted).svg();
}

std::vector<std::string> scheme_order(const std::vector<EntryResult>& entries) {
    std::vector<std::string> names;
    for (const EntryResult& entry : entries) {
        if (std::count(names.begin(), names.end(), entry.scheme) == 0) names.push_back(entry.scheme);
    }
    return names;
}

}  // namespace

bool is_by_scheme(const Curves& curves) {
    return curves.groups.front().curves.front().entries.size() == 1;
}

std::string goodput_svg(const Curves& curves, const Curves::Group& group, const std::vector<EntryResult>& entries) {
    const RateUnit unit = rate_unit(entries);
    Plotted goodput{{"goodput (" + unit.name + ")"}};
    goodput.measure = [&](const EntryResult& entry) {
        LineChart::Sample sample{0, entry.best_goodput_bps() / unit.bps};
        sample.is_rough = entry.is_unsteady();
        sample.figure = goodput_text(entry, unit);
        const double ceiling = std::max(entry.best_goodput_bps(), entry.bound_bps.value_or(entry.min_cut_bps));
        if (const std::optional<Interval> ends = entry.best_interval_bps())
            sample.interval = {(*ends)[0] / unit.bps, std::min(ceiling, (*ends)[1]) / unit.bps};
        return std::optional(sample);
    };
    const auto add_reference = [&](const std::string& name, const std::string& colour, const auto& bps) {
        goodput.bounds.push_back(
            {name, colour, [&unit, bps](const EntryResult& entry) { return bps(entry) / unit.bps; }});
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
        add_reference("C − 2z: no key, and the attacker sees all", "#b71c1c", [honest](const EntryResult& entry) {
            return std::max(0.0, 2 * honest(entry) - entry.bound_bps.value_or(0));
        });
    }
    if (curves.key.ends_with("snr_db") && entries.front().computation_rate_bps)
        add_reference("Nazer–Gastpar rate", "#a0522d",
                      [](const EntryResult& entry) { return entry.computation_rate_bps.value_or(0); });
    return svg_of(curves, group, goodput);
}

std::string on_time_share_svg(const Curves& curves, const Curves::Group& group) {
    const auto share_of = [](const EntryResult& entry) {
        const double share = entry.on_time_share.value_or(0);
        return std::optional(LineChart::Sample{.y = 100 * share, .figure = format_percent(share)});
    };
    return svg_of(curves, group, {percent_axis("on time (%)"), share_of});
}

std::string latency_svg(const Curves& curves, const Curves::Group& group) {
    const auto latency_of = [](const EntryResult& entry) -> std::optional<LineChart::Sample> {
        if (!entry.latency_s) return {};
        const double median = 1e3 * entry.latency_s->median, p95 = 1e3 * entry.latency_s->p95;
        return LineChart::Sample{.y = median,
                                 .interval = {{median, p95}},
                                 .figure = fmt::format("{} (p95 {})", format_number(median), format_number(p95))};
    };
    return svg_of(curves, group, {.axis = {"latency (ms)"}, .measure = latency_of, .less_is_better = true});
}

ShareChart outcome_chart(const Curves& curves, const Curves::Group& group) {
    ShareChart chart{"Outcomes",
                     "share of (generation, sink) pairs",
                     {{"delivered", delivered_colour}, {"corrupted", corrupted_colour}, {"failed", "#777"}}};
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
    LineChart chart{
        "Error ranks", {"rank of the true error at the sink", false, true}, percent_axis("share of generations (%)")};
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
    const std::string wrong_data = "accepted wrong data";
    for (const EntryResult& entry : entries) {
        Counts found = entry.reasons;
        if (entry.outcomes.corrupted > 0) found[wrong_data] = entry.outcomes.corrupted;
        for (const auto& [cause, count] : found) counts[entry.scheme][*causes.insert(cause).first] += double(count);
    }
    ShareChart chart{"Causes of failure", "share of the generations that were not delivered"};
    for (std::size_t used = 0; const std::string& cause : causes)
        chart.parts.push_back(
            {cause, cause == wrong_data ? corrupted_colour : cause_colours.at(used++ % cause_colours.size())});
    for (const std::string& scheme : scheme_order(entries)) {
        ShareChart::Row& row = chart.rows.emplace_back(ShareChart::Row{scheme});
        for (const std::string& cause : causes) row.counts.push_back(counts[scheme][cause]);
    }
    return chart;
}

}  // namespace lrpcsim::app
