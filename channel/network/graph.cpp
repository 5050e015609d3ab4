#include "channel/network/graph.hpp"

// GCC cannot see that Boost.Graph's edge iterators are set before they are read.
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif

#include <numeric>
#include <queue>

#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/dijkstra_shortest_paths.hpp>
#include <boost/graph/dominator_tree.hpp>
#include <boost/graph/push_relabel_max_flow.hpp>
#include <boost/graph/successive_shortest_path_nonnegative_weights.hpp>

namespace lrpcsim::channel {
namespace {

using Edge = boost::adjacency_list_traits<boost::vecS, boost::vecS, boost::directedS>::edge_descriptor;
using FlowGraph = boost::adjacency_list<
    boost::vecS, boost::vecS, boost::directedS, boost::no_property,
    boost::property<boost::edge_capacity_t, std::int64_t,
                    boost::property<boost::edge_residual_capacity_t, std::int64_t,
                                    boost::property<boost::edge_reverse_t, Edge,
                                                    boost::property<boost::edge_weight_t, std::int64_t>>>>>;

Edge add_pipe(FlowGraph& graph, std::size_t from, std::size_t to, std::int64_t capacity, std::int64_t cost) {
    const Edge forward = add_edge(from, to, graph).first;
    const Edge backward = add_edge(to, from, graph).first;
    put(boost::edge_capacity, graph, forward, from == to ? 0 : capacity);
    put(boost::edge_capacity, graph, backward, 0);
    put(boost::edge_weight, graph, forward, cost);
    put(boost::edge_weight, graph, backward, -cost);
    put(boost::edge_reverse, graph, forward, backward);
    put(boost::edge_reverse, graph, backward, forward);
    return forward;
}

struct Arc {
    std::int64_t cost;
};
using PathGraph = boost::adjacency_list<boost::vecS, boost::vecS, boost::directedS, boost::no_property, Arc>;

FlowGraph pipes_of(const Network& network, const Weights& capacities) {
    FlowGraph graph(network.nodes.size());
    for (std::size_t i = 0; i < capacities.size(); ++i) {
        if (capacities[i] > 0 && network.links[i].from != network.links[i].to)
            add_pipe(graph, network.links[i].from, network.links[i].to, capacities[i], 0);
    }
    return graph;
}

// Dijkstra's algorithm. With `shares_links`, each node that joins the tree becomes a start at distance 0.
std::vector<std::size_t> grow_tree(const Network& network, const std::vector<double>& costs, std::size_t first,
                                   bool shares_links) {
    std::vector<std::vector<std::size_t>> out_of(network.nodes.size());
    for (std::size_t i = 0; i < costs.size(); ++i) out_of[network.links[i].from].push_back(i);
    std::vector<double> distance(network.nodes.size(), HUGE_VAL);
    std::vector<std::size_t> last_link(network.nodes.size()), tree, waiting = network.sinks();
    std::vector<bool> joined(network.nodes.size());
    std::priority_queue<std::pair<double, std::size_t>> queue;  // by negative distance
    const auto join = [&](std::size_t node) {
        joined[node] = true;
        if (shares_links || node == network.source()) queue.emplace(distance[node] = 0, node);
    };
    for (join(network.source()); !waiting.empty();
         std::erase_if(waiting, [&](std::size_t sink) { return joined[sink]; })) {
        for (; !queue.empty();) {
            const auto [negative, node] = queue.top();
            queue.pop();
            for (std::size_t j = 0; j < out_of[node].size() && -negative == distance[node]; ++j) {
                const std::size_t i = out_of[node][j], to = network.links[i].to;
                if (distance[node] + costs[i] >= distance[to]) continue;
                distance[to] = distance[node] + costs[i];
                last_link[to] = i;
                queue.emplace(-distance[to], to);
            }
        }
        const std::size_t known = tree.size();
        std::size_t node =
            known == 0 ? first : std::ranges::min(waiting, {}, [&](std::size_t sink) { return distance[sink]; });
        for (; !joined[node]; node = network.links[tree.back()].from) {
            tree.push_back(last_link[node]);
            join(node);
        }
        std::reverse(tree.begin() + std::ptrdiff_t(known), tree.end());
    }
    return tree;
}

}  // namespace

std::int64_t max_flow(const Network& network, const Weights& capacities, std::size_t sink) {
    FlowGraph graph = pipes_of(network, capacities);
    return boost::push_relabel_max_flow(graph, network.source(), sink);
}

std::int64_t min_cut(const Network& network, const Weights& capacities) {
    FlowGraph graph = pipes_of(network, capacities);
    std::int64_t least = std::numeric_limits<std::int64_t>::max();
    for (const std::size_t sink : network.sinks()) {
        // A source that is also a sink already has its own data.
        if (sink != network.source())
            least = std::min(least, boost::push_relabel_max_flow(graph, network.source(), sink));
    }
    return least;
}

double min_cut_bps(const Network& network, const std::vector<double>& capacities) {
    // Thousandths of a bit a second, unless that would overflow.
    double total = 0;
    for (const double capacity : capacities) total += capacity;
    const double scale = total < 1e15 ? 1000 : 1e18 / total;
    Weights rates;
    for (const double capacity : capacities) rates.push_back(std::llround(capacity * scale));
    return static_cast<double>(min_cut(network, rates)) / scale;
}

double min_cut_bps(const Network& network) {
    std::vector<double> rates(network.links.size());
    std::ranges::transform(network.links, rates.begin(), &LinkSpec::rate_bps);
    return min_cut_bps(network, rates);
}

std::vector<bool> source_side(const Network& network, const Weights& capacities, std::size_t sink) {
    FlowGraph graph = pipes_of(network, capacities);
    boost::push_relabel_max_flow(graph, network.source(), sink);
    std::vector<bool> side(network.nodes.size());
    for (std::vector<std::size_t> pending{network.source()}; !pending.empty();) {
        const std::size_t node = pending.back();
        pending.pop_back();
        if (side[node]) continue;
        side[node] = true;
        for (const Edge& edge : boost::make_iterator_range(out_edges(node, graph))) {
            if (get(boost::edge_residual_capacity, graph, edge) > 0) pending.push_back(target(edge, graph));
        }
    }
    return side;
}

Weights cheapest_flow(const Network& network, const Weights& capacities, const Weights& costs, std::size_t sink,
                      std::int64_t size, bool spreads) {
    const std::size_t hub = network.nodes.size(), tap = hub + 1;
    FlowGraph graph(tap + 1);
    // What a link carries beyond half of the flow costs the least bit more.
    std::vector<std::pair<std::size_t, Edge>> edges;
    for (std::size_t i = 0; i < capacities.size(); ++i) {
        const std::int64_t cheap = spreads ? std::min(capacities[i], (size + 1) / 2) : capacities[i];
        const LinkSpec& link = network.links[i];
        if (cheap > 0) edges.emplace_back(i, add_pipe(graph, link.from, link.to, cheap, costs[i]));
        if (cheap < capacities[i])
            edges.emplace_back(i, add_pipe(graph, link.from, link.to, capacities[i] - cheap, costs[i] + 1));
    }
    add_pipe(graph, tap, hub, size, 1);
    add_pipe(graph, hub, network.source(), size + 1, 1);
    // Boost adds up distances, which overflows for a node out of reach. These ways are too dear ever to be taken.
    const std::int64_t too_dear = std::accumulate(costs.begin(), costs.end(), std::int64_t(2 + costs.size()));
    for (std::size_t node = 0; node < hub; ++node) add_pipe(graph, hub, node, 1, too_dear);
    boost::successive_shortest_path_nonnegative_weights(graph, tap, sink);
    Weights flow(capacities.size());
    for (const auto& [i, edge] : edges)
        flow[i] += get(boost::edge_capacity, graph, edge) - get(boost::edge_residual_capacity, graph, edge);
    return flow;
}

Weights distances(const Network& network, const Weights& costs) {
    PathGraph graph(network.nodes.size());
    for (std::size_t i = 0; i < costs.size(); ++i) {
        if (costs[i] >= 0) add_edge(network.links[i].from, network.links[i].to, Arc{costs[i]}, graph);
    }
    Weights found(network.nodes.size());
    boost::dijkstra_shortest_paths(graph, network.source(),
                                   boost::weight_map(get(&Arc::cost, graph)).distance_map(found.data()));
    return found;
}

std::vector<std::size_t> steiner_tree(const Network& network, const std::vector<double>& costs, std::size_t first) {
    return grow_tree(network, costs, first, true);
}

std::vector<std::size_t> shortest_path_tree(const Network& network, const std::vector<double>& costs) {
    return grow_tree(network, costs, network.sinks().front(), false);
}

std::vector<std::optional<std::size_t>> immediate_dominators(const Network& network) {
    using TwoWayGraph = boost::adjacency_list<boost::vecS, boost::vecS, boost::bidirectionalS>;
    // Boost's algorithm goes wrong on edges from nodes that the source cannot reach.
    const std::vector<bool> reached = reachable(network, std::vector(network.links.size(), true), {network.source()});
    TwoWayGraph graph(network.nodes.size());
    for (const LinkSpec& link : network.links) {
        if (reached[link.from]) add_edge(link.from, link.to, graph);
    }
    std::vector<std::size_t> found(network.nodes.size(), TwoWayGraph::null_vertex());
    boost::lengauer_tarjan_dominator_tree(graph, network.source(), found.data());
    std::vector<std::optional<std::size_t>> dominators(found.size());
    for (std::size_t node = 0; node < found.size(); ++node) {
        if (found[node] != TwoWayGraph::null_vertex()) dominators[node] = found[node];
    }
    return dominators;
}

}  // namespace lrpcsim::channel
