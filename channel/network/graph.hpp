#pragma once

#include <cstdint>
#include <vector>

#include "channel/network/network.hpp"

// Flows and paths, on Boost.Graph. Vectors have an entry for each link unless they say otherwise.
namespace lrpcsim::channel {

using Weights = std::vector<std::int64_t>;

// The value of a maximum flow from the source to the node `sink`, in the units of `capacities`.
std::int64_t max_flow(const Network& network, const Weights& capacities, std::size_t sink);
// The least max-flow from the source to a sink.
std::int64_t min_cut(const Network& network, const Weights& capacities);
// The same in bits a second: on the given capacities, or on the links' own rates.
double min_cut_bps(const Network& network, const std::vector<double>& capacities);
double min_cut_bps(const Network& network);

// For each node, whether it is on the source's side of a least cut between the source and the sink.
std::vector<bool> source_side(const Network& network, const Weights& capacities, std::size_t sink);

// A minimum-cost flow of value `size` from the source to the node `sink`. Costs must be positive, so the flow has no
// cycle. With `spreads`, the flow is split between two paths of equal cost.
Weights cheapest_flow(const Network& network, const Weights& capacities, const Weights& costs, std::size_t sink,
                      std::int64_t size, bool spreads);

// For each node, the least cost of a path from the source. A link of negative cost is left out.
Weights distances(const Network& network, const Weights& costs);

// For each node, the last other node that lies on every path from the source to it. The source has none, and nor has a
// node that it cannot reach.
std::vector<std::optional<std::size_t>> immediate_dominators(const Network& network);

// The links of an approximate Steiner tree from the source to every sink, each after the link that feeds it. The sink
// `first` joins the tree first, and then always the nearest sink. Links of infinite cost are left out, and every sink
// must be reachable without them.
std::vector<std::size_t> steiner_tree(const Network& network, const std::vector<double>& costs, std::size_t first);

// The same, but each sink has its own cheapest path from the source.
std::vector<std::size_t> shortest_path_tree(const Network& network, const std::vector<double>& costs);

}  // namespace lrpcsim::channel
