#include "channel/planning/wiring.hpp"

#include <algorithm>

#include "channel/network/graph.hpp"

namespace lrpcsim::channel {
namespace {

Time capped(Time time) {
    return std::min(time, longest_run);
}

// An answer must reach every source.
void set_ack_delays(const Network& network, Plan& plan) {
    for (std::size_t source = 0; source < network.source_count(); ++source) {
        Weights delays;
        for (const LinkSpec& link : network.links)
            delays.push_back(link.kind == LinkKind::supply && delays.size() != source ? -1 : link.delay);
        const ShortestPaths paths = shortest_paths(network, delays);
        for (const std::size_t sink : network.sinks())
            plan.nodes[sink].ack_delay = std::max(plan.nodes[sink].ack_delay, capped(paths.distance[sink]));
    }
}

// A packet waits for its slot about as long as its turn takes for two.
Time wait_for_a_slot(const LinkSpec& spec, const Link& link, const LinkPlan& plan) {
    return spec.kind == LinkKind::ear
               ? from_seconds(2 * to_seconds(link.transmission_time()) * spec.rate_bps / plan.rate_bps)
               : 0;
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
    for (std::size_t i = 0; i < links.size(); ++i) {
        const LinkSpec& spec = network.links[i];
        if (!plan.links[i].used) continue;
        plan.is_uneven = plan.is_uneven || links[i].repeats() || spec.kind == LinkKind::ear;
        plan.links[i].input = plan.nodes[spec.to].inputs.size();
        plan.nodes[spec.to].inputs.push_back(i);
        plan.nodes[spec.from].outputs.push_back(i);
    }
    set_ack_delays(network, plan);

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
        latest_arrival[i] = capped(capped(latest_departure) + links[i].longest_latency() +
                                   wait_for_a_slot(network.links[i], links[i], plan.links[i]));
        const std::size_t receiver = network.links[i].to;
        if (network.nodes[receiver].role == Role::sink) {
            plan.round_trip = std::max(plan.round_trip, capped(latest_arrival[i] + plan.nodes[receiver].ack_delay));
        }
    }
    return plan;
}

void close_loops(Plan& plan, const LinkLists& mixed) {
    Network connections{std::vector<NodeSpec>(mixed.size())};
    for (std::size_t i = 0; i < mixed.size(); ++i) {
        for (const std::size_t input : mixed[i]) connections.links.push_back({input, i});
    }
    const std::vector<bool> cyclic = on_a_cycle(connections, std::vector<bool>(connections.links.size(), true));
    for (std::size_t j = 0; j < cyclic.size(); ++j) plan.links[connections.links[j].to].is_in_a_loop |= cyclic[j];
    for (std::size_t i = 0; i < mixed.size(); ++i) {
        LinkPlan& link = plan.links[i];
        if (!link.is_in_a_loop) continue;
        double driving_bps = 0;
        for (const std::size_t input : mixed[i]) driving_bps += plan.links[input].rate_bps;
        for (Feed& feed : link.feeds) feed.credit = link.rate_bps / driving_bps;
    }
}

}  // namespace lrpcsim::channel
