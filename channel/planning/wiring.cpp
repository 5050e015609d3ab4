#include "channel/planning/wiring.hpp"

#include <algorithm>

#include "channel/network/graph.hpp"

namespace lrpcsim::channel {
namespace {

Time capped(Time time) {
    return std::min(time, longest_run);
}

}  // namespace

std::vector<std::size_t> feeding_order(const std::vector<bool>& used, LinkLists& inputs) {
    LinkLists outputs(used.size());
    std::vector<std::size_t> waiting(used.size()), order, reached;
    for (std::size_t i = 0; i < used.size(); ++i) {
        waiting[i] = inputs[i].size();
        for (const std::size_t input : inputs[i]) outputs[input].push_back(i);
        if (used[i] && waiting[i] == 0) order.push_back(i);
    }
    std::vector<bool> done(used.size());
    for (std::size_t next = 0, oldest = 0;; ++next) {
        if (next == order.size()) {
            while (oldest < reached.size() && waiting[reached[oldest]] == 0) ++oldest;
            if (oldest == reached.size()) return order;
            const std::size_t stuck = reached[oldest];
            std::erase_if(inputs[stuck], [&](std::size_t input) { return !done[input]; });
            waiting[stuck] = 0;
            order.push_back(stuck);
        }
        done[order[next]] = true;
        for (const std::size_t output : outputs[order[next]]) {
            if (waiting[output] == 0) continue;
            (--waiting[output] == 0 ? order : reached).push_back(output);
        }
    }
}

Plan connect(const Network& network, const std::vector<Link>& links, std::vector<LinkPlan> link_plans,
             const std::vector<std::size_t>& order, const LinkLists& drivers, const LinkLists& mixed) {
    Plan plan{std::move(link_plans), std::vector<NodePlan>(network.nodes.size())};
    Weights delays;
    for (std::size_t i = 0; i < links.size(); ++i) {
        const LinkSpec& spec = network.links[i];
        delays.push_back(spec.delay);
        if (!plan.links[i].used) continue;
        plan.is_uneven = plan.is_uneven || links[i].repeats();
        plan.links[i].input = plan.nodes[spec.to].inputs.size();
        plan.nodes[spec.to].inputs.push_back(i);
        plan.nodes[spec.from].outputs.push_back(i);
    }
    const ShortestPaths paths = shortest_paths(network, delays);
    for (const std::size_t sink : network.sinks()) plan.nodes[sink].ack_delay = capped(paths.distance[sink]);

    std::vector<Time> arrival(links.size()), latest_arrival(links.size());
    for (const std::size_t i : order) {
        Time departure = 0, latest_departure = 0;
        double driving_bps = 0;
        for (const std::size_t input : drivers[i]) {
            departure = std::max(departure, arrival[input]);
            driving_bps += plan.links[input].rate_bps;
        }
        for (const std::size_t input : mixed[i]) {
            Feed& feed = plan.links[i].feeds.emplace_back(Feed{plan.links[input].input});
            if (std::count(drivers[i].begin(), drivers[i].end(), input) == 0) continue;
            feed.hold = departure - arrival[input];
            feed.credit = plan.links[i].rate_bps / driving_bps;
            latest_departure = std::max(latest_departure, latest_arrival[input] + feed.hold);
        }
        arrival[i] = capped(departure + links[i].latency());
        latest_arrival[i] = capped(capped(latest_departure) + links[i].longest_latency());
        const std::size_t receiver = network.links[i].to;
        if (network.nodes[receiver].role == Role::sink) {
            plan.round_trip = std::max(plan.round_trip, capped(latest_arrival[i] + plan.nodes[receiver].ack_delay));
        }
    }
    return plan;
}

}  // namespace lrpcsim::channel
