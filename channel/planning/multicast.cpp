#include "channel/planning/multicast.hpp"

#include <algorithm>
#include <numeric>
#include <set>

#include "channel/network/graph.hpp"

namespace lrpcsim::channel {
namespace {

constexpr double nearly_all = 0.99;
constexpr int sharing_steps = 8;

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

// Two links with flow connect only if some sink's flow takes both: to mix in more can only spoil what the sinks need
// of each. A spare link connects to all its neighbours.
void connect_links(const Network& network, Multicast& multicast) {
    const Ends ends(network, multicast.used);
    multicast.inputs.clear();
    for (std::size_t i = 0; i < multicast.used.size(); ++i) {
        std::set<std::size_t> inputs = multicast.flow_inputs[i];
        for (const std::size_t input : ends.into[network.links[i].from]) {
            if (multicast.used[i] && (multicast.flow_bps[i] == 0 || multicast.flow_bps[input] == 0))
                inputs.insert(input);
        }
        multicast.inputs.emplace_back(inputs.begin(), inputs.end());
    }
}

// The listeners of a turn hear many of the same packets, which a flow cannot see: it would count on two that each hear
// half to have all. So each is held to its part of what any hears, as far as the flow's size allows.
Weights with_listeners_sharing(const Network& network, const Weights& capacities, const std::vector<double>& kept,
                               std::size_t sink, std::int64_t size) {
    Weights parts = capacities;
    for (const Turn& turn : network.turns) {
        std::vector<std::size_t> ears;
        for (const Turn::Listener& listener : turn.listeners) {
            if (capacities[listener.ear] > 0 && kept[listener.ear] < nearly_all) ears.push_back(listener.ear);
        }
        if (turn.talks.size() > 1 || ears.size() < 2) continue;
        std::vector<bool> onward(capacities.size());
        for (std::size_t i = 0; i < onward.size(); ++i)
            onward[i] = capacities[i] > 0 && network.links[i].from != network.links[turn.talks[0]].from;
        const std::vector<bool> of_use = reachable(network, onward, {sink}, true);
        std::erase_if(ears, [&](std::size_t ear) { return !of_use[network.links[ear].to]; });
        double sum = 0, missed = 1;
        for (const std::size_t ear : ears) {
            sum += kept[ear];
            missed *= 1 - kept[ear];
        }
        for (const std::size_t ear : ears)
            parts[ear] = std::llround(double(capacities[ear]) * (1 + 1e-6) * (1 - missed) / sum);
    }
    for (int step = 0; step < sharing_steps && parts != capacities; ++step) {
        if (max_flow(network, parts, sink) >= size) return parts;
        for (std::size_t i = 0; i < parts.size(); ++i) parts[i] += (capacities[i] - parts[i]) / (sharing_steps - step);
    }
    return capacities;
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
                           const std::vector<double>& kept, const std::vector<Time>& link_costs) {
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
        const Weights flow =
            cheapest_flow(network, with_listeners_sharing(network, capacities, kept, sink, cut), costs, sink, cut);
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
