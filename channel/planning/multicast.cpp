#include "channel/planning/multicast.hpp"

#include <algorithm>
#include <numeric>
#include <set>

#include "channel/network/graph.hpp"

namespace lrpcsim::channel {
namespace {

using LinksByNode = std::vector<std::vector<std::size_t>>;

struct Ends {
    Ends(const Network& network, const std::vector<bool>& chosen)
        : into(network.nodes.size()), out_of(network.nodes.size()) {
        for (std::size_t i = 0; i < chosen.size(); ++i) {
            if (!chosen[i]) continue;
            into[network.links[i].to].push_back(i);
            out_of[network.links[i].from].push_back(i);
        }
    }
    LinksByNode into;
    LinksByNode out_of;
};

// Keeps the chosen links that lie on a path of chosen links from the source to a sink.
void prune(const Network& network, std::vector<bool>& chosen) {
    const std::vector<bool> fed = reachable(network, chosen, {network.source()});
    const std::vector<bool> useful = reachable(network, chosen, network.sinks(), true);
    for (std::size_t i = 0; i < chosen.size(); ++i)
        chosen[i] = chosen[i] && fed[network.links[i].from] && useful[network.links[i].to];
}

// Two links of a cycle connect only if some sink's flow takes both. All other neighbours connect.
void connect_links(const Network& network, Multicast& multicast) {
    const std::vector<bool> cyclic = on_a_cycle(network, multicast.used);
    const Ends ends(network, multicast.used);
    multicast.inputs.clear();
    for (std::size_t i = 0; i < cyclic.size(); ++i) {
        std::set<std::size_t> inputs = multicast.flow_inputs[i];
        for (const std::size_t input : ends.into[network.links[i].from]) {
            if (multicast.used[i] && (!cyclic[i] || !cyclic[input])) inputs.insert(input);
        }
        multicast.inputs.emplace_back(inputs.begin(), inputs.end());
    }
}

}  // namespace

// A spare link on a cycle would mostly carry packets back to where they came from.
void add_spare_links(const Network& network, const std::vector<bool>& fit, Multicast& multicast) {
    const std::size_t source = network.source();
    std::vector<bool>& used = multicast.used;
    std::vector<bool> candidates(used.size());
    for (std::size_t i = 0; i < used.size(); ++i) candidates[i] = fit[i] && network.links[i].to != source;
    prune(network, candidates);
    const std::vector<bool> cyclic = on_a_cycle(network, candidates);
    for (std::size_t i = 0; i < used.size(); ++i) used[i] = used[i] || (candidates[i] && !cyclic[i]);
    prune(network, used);
    connect_links(network, multicast);
}

Multicast choose_multicast(const Network& network, const std::vector<double>& arriving_bps,
                           const std::vector<Time>& link_costs) {
    const std::size_t links = network.links.size();
    // A power of two, so that equal rates stay equal and multiples stay multiples.
    const double scale =
        std::exp2(60 - std::ceil(std::log2(std::accumulate(arriving_bps.begin(), arriving_bps.end(), 1.0))));
    Weights capacities(links), costs(links);
    for (std::size_t i = 0; i < links; ++i) {
        capacities[i] = arriving_bps[i] > 0 ? std::max<std::int64_t>(1, std::llround(arriving_bps[i] * scale)) : 0;
        costs[i] = 4 * (1 + std::min<Time>(link_costs[i] / 1000, 1e12));
    }
    const std::int64_t cut = min_cut(network, capacities);

    Multicast multicast{
        double(cut) / scale, std::vector<double>(links), std::vector<bool>(links), std::vector<bool>(links), {}};
    multicast.flow_inputs.resize(links);
    for (const std::size_t sink : network.sinks()) {
        const Weights flow = cheapest_flow(network, capacities, costs, sink, cut);
        std::vector<bool> carries(links);
        for (std::size_t i = 0; i < links; ++i) carries[i] = flow[i] > cut / 1000000;
        prune(network, carries);
        const Ends ends(network, carries);
        for (std::size_t i = 0; i < links; ++i) {
            if (!carries[i]) continue;
            const std::size_t sender = network.links[i].from;
            if (!multicast.used[i]) costs[i] /= 4;
            multicast.used[i] = true;
            multicast.flow_bps[i] = std::max(multicast.flow_bps[i], double(flow[i]) / scale);
            multicast.splits[i] = multicast.splits[i] || ends.out_of[sender].size() > 1;
            multicast.flow_inputs[i].insert(ends.into[sender].begin(), ends.into[sender].end());
        }
    }
    connect_links(network, multicast);
    return multicast;
}

}  // namespace lrpcsim::channel
