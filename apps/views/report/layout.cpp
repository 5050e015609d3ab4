#include "apps/views/report/layout.hpp"

#include <algorithm>
#include <cmath>
#include <map>

namespace lrpcsim::app {
namespace {

using Spots = std::vector<Spot>;
using Neighbours = std::vector<std::vector<std::size_t>>;

constexpr std::size_t most_in_columns = 40;
constexpr std::size_t most_pivots = 40;

void fit(Spots& spots, Spot box) {
    for (const auto axis : {&Spot::x, &Spot::y}) {
        const auto [low, high] = std::minmax_element(spots.begin(), spots.end(),
                                                     [&](const Spot& a, const Spot& b) { return a.*axis < b.*axis; });
        const double start = *low.*axis, span = *high.*axis - start;
        for (Spot& spot : spots) spot.*axis = box.*axis * (span > 1e-9 ? (spot.*axis - start) / span : 0.5);
    }
}

// Each node goes one column past its furthest sender, and beside the senders' mean.
std::optional<Spots> in_columns(const GraphSketch& graph) {
    const std::size_t count = graph.places.size();
    std::vector<std::size_t> column(count);
    for (std::size_t round = 0; round <= count; ++round) {
        for (const auto& [from, to] : graph.edges) column[to] = std::max(column[to], column[from] + 1);
    }
    if (*std::max_element(column.begin(), column.end()) >= count) return {};
    Spots spots(count);
    for (std::size_t x = 0; x < count; ++x) {
        std::multimap<double, std::size_t> order;
        for (std::size_t node = 0; node < count; ++node) {
            double sum = 0, senders = 1e-9;
            for (const auto& [from, to] : graph.edges) {
                sum += to == node ? spots[from].y : 0;
                senders += to == node ? 1 : 0;
            }
            if (column[node] == x) order.emplace(sum / senders, node);
        }
        double y = -(double(order.size()) - 1) / 2;
        for (const auto& entry : order) spots[entry.second] = {double(x), y++};
    }
    return spots;
}

std::vector<double> hops_from(const Neighbours& neighbours, std::size_t start) {
    std::vector<double> hops(neighbours.size(), -1);
    std::vector<std::size_t> queue{start};
    hops[start] = 0;
    for (std::size_t next = 0; next < queue.size(); ++next) {
        for (const std::size_t other : neighbours[queue[next]]) {
            if (hops[other] >= 0) continue;
            hops[other] = hops[queue[next]] + 1;
            queue.push_back(other);
        }
    }
    std::replace(hops.begin(), hops.end(), -1.0, hops[queue.back()] + 1);
    return hops;
}

// Stress majorisation: distances on the page follow hop counts to the neighbours and to some far-apart pivots.
// Boost.Graph's layouts need a connected graph, or time that grows with the square of the nodes.
Spots by_springs(const GraphSketch& graph, const Neighbours& neighbours) {
    const std::size_t count = neighbours.size();
    std::vector<std::size_t> pivots;
    std::vector<std::vector<double>> hops;
    std::vector<double> nearest(count, HUGE_VAL);
    for (std::size_t pivot = graph.source; pivots.size() < std::min(count, most_pivots);
         pivot = std::max_element(nearest.begin(), nearest.end()) - nearest.begin()) {
        pivots.push_back(pivot);
        hops.push_back(hops_from(neighbours, pivot));
        for (std::size_t node = 0; node < count; ++node) nearest[node] = std::min(nearest[node], hops.back()[node]);
    }
    Spots spots(count);
    for (std::size_t i = 0; i < count; ++i)
        spots[i] = {hops[0][i] + 0.3 * std::cos(double(i)),
                    hops[std::min<std::size_t>(2, count - 1)][i] + 0.3 * std::sin(double(i))};
    for (int round = 0; round < 150; ++round) {
        for (std::size_t node = 0; node < count; ++node) {
            Spot sum{0, 0};
            double weights = 0;
            const auto pull = [&](std::size_t other, double length) {
                if (other == node) return;
                const Spot apart{spots[node].x - spots[other].x, spots[node].y - spots[other].y};
                const double stretch = length / (1e-9 + std::hypot(apart.x, apart.y)), weight = 1 / (length * length);
                sum = {sum.x + weight * (spots[other].x + stretch * apart.x),
                       sum.y + weight * (spots[other].y + stretch * apart.y)};
                weights += weight;
            };
            for (const std::size_t other : neighbours[node]) pull(other, 1);
            for (std::size_t i = 0; i < pivots.size(); ++i) pull(pivots[i], hops[i][node]);
            spots[node] = {sum.x / weights, sum.y / weights};
        }
    }
    return spots;
}

// Nodes without coordinates settle among their neighbours.
Spots on_a_map(const GraphSketch& graph, const Neighbours& neighbours) {
    const Spot known = std::find_if(graph.places.begin(), graph.places.end(), [](const auto& place) {
                           return place.has_value();
                       })->value_or(Spot{});
    Spots spots;
    for (const auto& place : graph.places) spots.push_back({place.value_or(known).x, -place.value_or(known).y});
    for (int round = 0; round < 10; ++round) {
        for (std::size_t node = 0; node < spots.size(); ++node) {
            if (graph.places[node] || neighbours[node].empty()) continue;
            Spot sum{0, 0};
            for (const std::size_t other : neighbours[node]) sum = {sum.x + spots[other].x, sum.y + spots[other].y};
            spots[node] = {sum.x / double(neighbours[node].size()), sum.y / double(neighbours[node].size())};
        }
    }
    return spots;
}

void push_apart(Spots& spots, Spot box) {
    const double gap = std::min(46.0, 0.55 * std::sqrt(box.x * box.y / double(spots.size())));
    for (int round = 0; round < 60 && spots.size() <= 400; ++round) {
        for (std::size_t i = 0; i < spots.size(); ++i) {
            for (std::size_t j = 0; j < i; ++j) {
                const Spot apart{spots[i].x - spots[j].x + 0.01 * std::cos(double(i + j)),
                                 spots[i].y - spots[j].y + 0.01 * std::sin(double(i + j))};
                const double push = std::max(0.0, gap / std::hypot(apart.x, apart.y) - 1) / 4;
                spots[i] = {spots[i].x + push * apart.x, spots[i].y + push * apart.y};
                spots[j] = {spots[j].x - push * apart.x, spots[j].y - push * apart.y};
            }
        }
    }
}

}  // namespace

Spots lay_out(const GraphSketch& graph, Spot box) {
    const std::size_t count = graph.places.size();
    Neighbours neighbours(count);
    for (const auto& [from, to] : graph.edges) {
        neighbours[from].push_back(to);
        neighbours[to].push_back(from);
    }
    const bool mapped = 4 * std::count_if(graph.places.begin(), graph.places.end(),
                                          [](const auto& place) { return place.has_value(); }) >=
                        3 * std::ptrdiff_t(count);
    std::optional<Spots> columns = !mapped && count <= most_in_columns ? in_columns(graph) : std::nullopt;
    Spots spots = columns ? *columns : mapped ? on_a_map(graph, neighbours) : by_springs(graph, neighbours);
    fit(spots, box);
    if (!columns) push_apart(spots, box);
    fit(spots, box);
    return spots;
}

}  // namespace lrpcsim::app
