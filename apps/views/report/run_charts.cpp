#include "apps/views/report/run_charts.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "apps/scenario/sweep.hpp"
#include "apps/views/report/svg.hpp"
#include "apps/views/tables/run_tables.hpp"

namespace lrpcsim::app {
namespace {

using Measure = std::function<std::optional<LineChart::Sample>(const Json& entry)>;

constexpr std::size_t most_outcome_rows = 120;

LineChart::Series series_for(const std::string& scheme, std::size_t index) {
    return {scheme, std::string(series_colour(index)), index};
}

// Along the swept key; or, with only one point, a place for each scheme.
LineChart sweep_chart(const Curves& curves, const Curves::Group& group, const std::string& y_label,
                      const Measure& measure) {
    const std::vector<const Json*>& first = group.curves.front().entries;
    const bool by_scheme = first.size() == 1;
    LineChart chart{y_label, {by_scheme ? point_text(first[0]->at("point")) : curves.key}, {y_label}};
    std::vector<double> places;
    for (const Json* entry : first) {
        const Json value = entry->at("point").value(curves.key, Json());
        places.push_back(curves.numeric ? numeric_value(value).value_or(0) : double(places.size()));
        if (!curves.numeric && !by_scheme) chart.x.categories.push_back(plain_text(value));
    }
    chart.x.logarithmic = curves.numeric && !by_scheme && places.front() > 0 && places.back() >= 100 * places.front();
    for (std::size_t i = 0; i < group.curves.size(); ++i) {
        const Curves::Curve& curve = group.curves[i];
        LineChart::Series& series = chart.series.emplace_back(series_for(curve.scheme, i));
        series.joined = curves.numeric && !by_scheme;
        if (by_scheme) chart.x.categories.push_back(curve.scheme);
        for (const Json* entry : curve.entries) {
            std::optional<LineChart::Sample> sample = measure(*entry);
            if (!sample) continue;
            const auto same_point = std::find_if(first.begin(), first.end(), [&](const Json* other) {
                return other->at("point") == entry->at("point");
            });
            sample->x = by_scheme || same_point == first.end() ? double(i) : places[same_point - first.begin()];
            series.samples.push_back(*sample);
        }
    }
    return chart;
}

std::vector<std::string> scheme_order(const Json& entries) {
    std::vector<std::string> names;
    for (const Json& entry : entries) {
        if (std::count(names.begin(), names.end(), entry.at("scheme")) == 0) names.push_back(entry["scheme"]);
    }
    return names;
}

}  // namespace

LineChart goodput_chart(const Curves& curves, const Curves::Group& group, const Json& entries) {
    const RateUnit unit = rate_unit(entries);
    LineChart chart = sweep_chart(curves, group, "goodput (" + unit.name + ")", [&](const Json& entry) {
        LineChart::Sample sample{0, entry.at("goodput_bps").get<double>() / unit.bps};
        if (const Json& ends = entry.at("goodput_interval_bps"); !ends.is_null())
            sample.interval = {ends[0].get<double>() / unit.bps, ends[1].get<double>() / unit.bps};
        return std::optional(sample);
    });
    const LineChart cuts = sweep_chart(curves, group, "", [&](const Json& entry) {
        return std::optional(LineChart::Sample{0, entry.at("min_cut_bps").get<double>() / unit.bps});
    });
    LineChart::Series cut{"min-cut", "#666", {}, true, true, false, cuts.series.front().samples};
    if (cut.samples.size() == 1)
        cut.samples = {{-0.5, cut.samples[0].y}, {double(group.curves.size()) - 0.5, cut.samples[0].y}};
    chart.series.push_back(std::move(cut));
    chart.headroom = 1.02;
    return chart;
}

LineChart latency_chart(const Curves& curves, const Curves::Group& group) {
    return sweep_chart(curves, group, "latency (ms)", [](const Json& entry) -> std::optional<LineChart::Sample> {
        const Json& latency = entry.at("latency_s");
        if (latency.is_null()) return {};
        const double median = 1e3 * latency.at("median").get<double>();
        return LineChart::Sample{0, median, {{median, 1e3 * latency.at("p95").get<double>()}}};
    });
}

ShareChart outcome_chart(const Curves& curves, const Curves::Group& group) {
    ShareChart chart{"Outcomes",
                     "share of (generation, sink) pairs",
                     {{"delivered", "#009e73"}, {"corrupted", "#d55e00"}, {"failed", "#777"}}};
    for (const Curves::Curve& curve : group.curves) {
        const std::size_t step = 1 + curve.entries.size() * group.curves.size() / most_outcome_rows;
        for (std::size_t i = 0; i < curve.entries.size(); i += step) {
            const Json& entry = *curve.entries[i];
            const std::string value = curves.key.empty() ? "" : " at " + plain_text(entry.at("point").at(curves.key));
            chart.rows.push_back({Svg::shortened(curve.scheme, 30) + value,
                                  {entry.at("delivered"), entry.at("corrupted"), entry.at("failed")}});
        }
    }
    return chart;
}

LineChart error_rank_chart(const Json& entries) {
    LineChart chart{"Error ranks", {"rank of the true error at the sink", false, true}, {"share of generations (%)"}};
    for (const std::string& scheme : scheme_order(entries)) {
        std::map<std::size_t, double> counts;
        double total = 0;
        for (const Json& entry : entries) {
            for (const Json& row : entry.at("scheme") == scheme ? entry.at("error_ranks") : Json::array()) {
                const double count = row.at("delivered").get<double>() + row.at("corrupted").get<double>() +
                                     row.at("failed").get<double>();
                counts[row.at("rank")] += count;
                total += count;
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

ShareChart cause_chart(const Json& entries) {
    std::map<std::string, std::map<std::string, double>> counts;
    std::set<std::string> causes;
    for (const Json& entry : entries) {
        Json found = entry.at("reasons");
        if (entry.at("corrupted") != 0) found["accepted wrong data"] = entry["corrupted"];
        for (const auto& item : found.items())
            counts[entry.at("scheme")][*causes.insert(item.key()).first] += item.value().get<double>();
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
