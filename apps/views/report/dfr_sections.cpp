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

struct Measured {
    const char* count;
    const char* bound;
    const char* name;
};
constexpr std::array<Measured, 4> quantities{{{"failures", "total", "decoding"},
                                              {"product", "product", "product"},
                                              {"syndrome", "syndrome", "syndrome"},
                                              {"intersection", "intersection", "intersection"}}};

LineChart::Series bound_line(const Json& points, std::size_t quantity) {
    LineChart::Series line{std::string(quantities.at(quantity).name) + " bound",
                           std::string(series_colour(quantity)),
                           {},
                           true,
                           quantity > 0};
    std::map<double, double> bounds;
    for (const Json& point : points) {
        const Json bound = point.value("bounds", Json::object()).value(quantities.at(quantity).bound, Json());
        if (!bound.is_null()) bounds[point.at("t")] = std::min(1.0, bound.get<double>());
    }
    for (const auto& [t, bound] : bounds) line.samples.push_back({t, bound});
    return line;
}

// Profiles stand a little apart, since their rates are nearly the same.
LineChart::Series measured(const Json& points, const Json& profile, double shift, std::size_t quantity) {
    LineChart::Series markers{"", std::string(series_colour(quantity)), 0, false, false, quantity > 0};
    for (const Json& point : points) {
        if (point.at("profile") != profile || !point.contains(quantities.at(quantity).count)) continue;
        const double t = point.at("t").get<double>() + shift, count = point[quantities.at(quantity).count];
        const std::array<double, 2> interval = point.at("failure_rate_interval");
        if (count > 0)
            markers.samples.push_back(
                {t, count / point.at("trials").get<double>(), quantity == 0 ? std::optional(interval) : std::nullopt});
        if (count == 0 && quantity == 0) markers.samples.push_back({t, interval[1], {}, true});
    }
    return markers;
}

LineChart figure_of(const Json& results) {
    const Json& points = results.at("results");
    std::vector<Json> profiles;
    LineChart chart{"Failure rate by error rank", {"error rank t", false, true}, {"probability", true}, {}, 1};
    for (const Json& point : points) {
        if (std::count(profiles.begin(), profiles.end(), point.at("profile")) == 0)
            profiles.push_back(point["profile"]);
        chart.y_floor = std::min(chart.y_floor, 0.1 / point.at("trials").get<double>());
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
    for (std::size_t quantity = 0; quantity < quantities.size() && results.at("interleave") == 1; ++quantity) {
        if (LineChart::Series line = bound_line(points, quantity); !line.samples.empty())
            chart.series.push_back(std::move(line));
    }
    for (std::size_t i = 0; i < profiles.size(); ++i)
        chart.series.push_back({"profile " + profiles[i].get<std::string>(), "#666", i, false, false, true});
    return chart;
}

}  // namespace

void add_dfr_sections(Page& page, const SavedStudy& study) {
    page.paragraph(dfr_heading(study.results));
    page.figure("failure-rate", figure_of(study.results).svg(),
                "Markers are measurements, with exact intervals on the failure rate. Lines are the paper's bounds for "
                "its own decoder, cut off at 1. "
                "A condition that never broke has no marker.");
    page.heading("Counts");
    page.table(dfr_table(study.results));
}

}  // namespace lrpcsim::app
