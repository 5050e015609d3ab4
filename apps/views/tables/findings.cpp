#include "apps/views/tables/findings.hpp"

#include <algorithm>
#include <map>
#include <tuple>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "apps/scenario/sweep.hpp"
#include "apps/text/text.hpp"

namespace lrpcsim::app {
namespace {

std::vector<std::string> distinct_values(const std::vector<Json>& points, const std::string& key) {
    std::vector<std::string> values;
    for (const Json& point : points) {
        std::string value = plain_text(point.value(key, Json()));
        if (std::ranges::count(values, value) == 0) values.push_back(std::move(value));
    }
    return values;
}

// Key by key if the points form a grid, and else one by one.
std::string where_text(const std::vector<Json>& points, const std::vector<Json>& all) {
    if (points.front().empty()) return "";
    std::vector<std::string> parts;
    std::size_t grid = 1;
    for (const auto& item : points.front().items()) {
        const std::vector<std::string> values = distinct_values(points, item.key());
        grid *= values.size();
        const bool is_every = values.size() > 1 && values.size() == distinct_values(all, item.key()).size();
        parts.push_back(is_every ? "every " + item.key()
                                 : fmt::format("{} = {}", item.key(), fmt::join(values, " or ")));
    }
    if (grid == points.size()) return "With " + listed(parts);
    parts.clear();
    for (const Json& point : points) parts.push_back(point_text(point));
    return fmt::format("With {}", fmt::join(parts, "; or "));
}

}  // namespace

std::vector<MergedFinding> merged(const std::vector<Finding>& findings, const Curves& curves) {
    struct Holding {
        const Finding* finding;
        std::vector<Json> points;
    };
    using Words = std::tuple<std::string, std::string, std::string, std::string>;
    std::vector<Holding> holdings;
    std::map<Words, std::size_t> places;
    for (const Finding& one : findings) {
        const auto [place, is_new] = places.emplace(Words{one.scheme, one.verb, one.tail, one.rival}, holdings.size());
        if (is_new) holdings.push_back({&one, {}});
        holdings[place->second].points.push_back(one.others);
    }
    std::ranges::stable_sort(holdings, std::greater(), [](const Holding& one) { return one.points.size(); });

    std::vector<Json> all;
    for (const Curves::Group& group : curves.groups) all.push_back(group.others);
    std::vector<MergedFinding> result;
    places.clear();
    for (const auto& [one, points] : holdings) {
        const std::string where = where_text(points, all);
        const auto [place, is_new] = places.emplace(Words{one->scheme, one->verb, one->tail, where}, result.size());
        if (is_new) result.push_back({one->scheme, one->verb, {}, one->tail, where});
        result[place->second].rivals.push_back(one->rival);
    }
    return result;
}

}  // namespace lrpcsim::app
