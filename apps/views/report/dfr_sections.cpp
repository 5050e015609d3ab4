// The paper's figure: markers for what was measured, and lines for the bounds.
#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "apps/views/report/charts.hpp"
#include "apps/views/report/page.hpp"
#include "apps/views/report/svg.hpp"
#include "apps/views/tables/dfr_tables.hpp"

namespace lrpcsim::app {
namespace {

using Points = std::vector<FailureResults::Point>;

struct Measured {
    const char* name;
    std::optional<std::uint64_t> FailureResults::Point::*count;  // null for all failures
    std::optional<double> Log2Bounds::*bound;
};
constexpr std::array<Measured, 4> quantities{
    {{"decoding", nullptr, &Log2Bounds::total},
     {"product", &FailureResults::Point::product, &Log2Bounds::product},
     {"syndrome", &FailureResults::Point::syndrome, &Log2Bounds::syndrome},
     {"intersection", &FailureResults::Point::intersection, &Log2Bounds::intersection}}};

// The chart's values are decimal exponents, since rates may lie below the least double.
double exponent_of(double log2_value) {
    return std::min(0.0, log2_value * std::log10(2.0));
}

LineChart::Series bound_line(const Points& points, std::size_t quantity) {
    LineChart::Series line{std::string(quantities.at(quantity).name) + " bound",
                           std::string(series_colour(quantity)),
                           {},
                           true,
                           quantity > 0};
    std::map<double, double> bounds;
    for (const FailureResults::Point& point : points) {
        if (const auto bound = point.bounds.value_or(Bounds{}).log2.*quantities.at(quantity).bound)
            bounds[double(point.t)] = exponent_of(*bound);
    }
    for (const auto& [t, bound] : bounds) line.samples.push_back({t, bound});
    return line;
}

std::optional<LineChart::Sample> plain_sample(const FailureResults::Point& point, std::size_t quantity) {
    const auto count = double(quantity == 0 ? point.failures : (point.*quantities.at(quantity).count).value_or(0));
    const Interval ends{std::log10(point.failure_rate_interval[0]), std::log10(point.failure_rate_interval[1])};
    if (count > 0)
        return {{0, std::log10(count / double(point.trials)), quantity == 0 ? std::optional(ends) : std::nullopt}};
    return quantity == 0 ? std::optional(LineChart::Sample{0, ends[1], {}, true}) : std::nullopt;
}

std::optional<LineChart::Sample> rare_sample(const FailureResults::Rare& rare, std::size_t quantity) {
    const std::optional<double> rate =
        quantity == 0 ? rare.log2_failure_rate : rare.conditions.at(quantity - 1).log2_rate;
    const auto& [low, high] = rare.log2_failure_rate_interval;
    if (quantity > 0) return rate ? std::optional(LineChart::Sample{0, exponent_of(*rate)}) : std::nullopt;
    if (!high) return {};
    if (!rate || !low || !rare.why_wide.empty()) return {{0, exponent_of(*high), {}, true}};
    return {{0, exponent_of(*rate), Interval{exponent_of(*low), exponent_of(*high)}}};
}

// Profiles stand a little apart, since their rates are nearly the same.
LineChart::Series measured(const Points& points, const std::string& profile, double shift, std::size_t quantity) {
    LineChart::Series markers{"", std::string(series_colour(quantity)), 0, false, false, quantity > 0};
    for (const FailureResults::Point& point : points) {
        std::optional<LineChart::Sample> sample =
            point.rare ? rare_sample(*point.rare, quantity) : plain_sample(point, quantity);
        if (point.profile != profile || !sample) continue;
        sample->x = double(point.t) + shift;
        markers.samples.push_back(*sample);
    }
    return markers;
}

LineChart figure_of(const FailureResults& results) {
    const Points& points = results.points;
    std::vector<std::string> profiles;
    LineChart chart{"Failure rate by error rank",
                    {"error rank t", false, true},
                    {.label = "probability", .exponents = true, .most = 0},
                    {},
                    results.rare ? -HUGE_VAL : 0};
    for (const FailureResults::Point& point : points) {
        if (std::count(profiles.begin(), profiles.end(), point.profile) == 0) profiles.push_back(point.profile);
        chart.y_floor = std::min(chart.y_floor, std::log10(0.1 / double(point.trials)));
    }
    for (std::size_t quantity = 0; quantity < quantities.size(); ++quantity) {
        bool named = false;
        for (std::size_t i = 0; i < profiles.size(); ++i) {
            const double shift = 0.36 * (double(i) - (double(profiles.size()) - 1) / 2) / double(profiles.size());
            LineChart::Series markers = measured(points, profiles[i], shift, quantity);
            if (markers.samples.empty()) continue;
            markers.marker = i;
            if (!std::exchange(named, true))
                markers.name =
                    quantity == 0 ? "decoding failed" : std::string(quantities.at(quantity).name) + " broke first";
            chart.series.push_back(std::move(markers));
        }
    }
    for (std::size_t quantity = 0; quantity < quantities.size() && results.has_bounds(); ++quantity) {
        if (LineChart::Series line = bound_line(points, quantity); !line.samples.empty())
            chart.series.push_back(std::move(line));
    }
    for (std::size_t i = 0; i < profiles.size(); ++i)
        chart.series.push_back({"profile " + profiles[i], "#666", i, false, false, true});
    return chart;
}

std::string about_the_bounds(const FailureResults& results) {
    if (!results.has_bounds()) return {};
    return results.interleave == 1 ? " Lines are the paper's bounds for its own decoder, cut off at 1."
                                   : " Lines are the bounds for decoding all the words together, cut off at 1.";
}

}  // namespace

void add_dfr_sections(Page& page, const FailureResults& results) {
    page.paragraph(dfr_heading(results));
    page.figure("failure-rate", figure_of(results).svg(),
                std::string("Markers are measurements, with ") + (results.rare ? "95%" : "exact") +
                    " intervals on the failure rate." + about_the_bounds(results) +
                    (results.base_ring_property ? " A condition that never broke has no marker." : ""));
    page.heading(results.rare ? "Rates" : "Counts");
    page.table(dfr_table(results));
    page.list(dfr_notes(results));
}

}  // namespace lrpcsim::app
