#include "channel/planning/plan.hpp"

#include <algorithm>
#include <numeric>

#include "channel/network/graph.hpp"
#include "channel/planning/multicast.hpp"

namespace lrpcsim::channel {
namespace {

// Repair is planned for losses up to this share, so that a dead link cannot use up the budget of every sink.
constexpr double most_loss_planned_for = 0.75;

Time capped(Time time) {
    return std::min(time, longest_run);
}

// The used links, each after those that feed it. `inputs` loses the connections that would close a cycle.
std::vector<std::size_t> feeding_order(const std::vector<bool>& used, std::vector<std::vector<std::size_t>>& inputs) {
    std::vector<std::vector<std::size_t>> outputs(used.size());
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

// Fills in all but the rates. `drivers` are the inputs that earn credit; `mixed` may hold more.
Plan connect(const Network& network, const std::vector<Link>& links, std::vector<LinkPlan> link_plans,
             const std::vector<std::size_t>& order, const std::vector<std::vector<std::size_t>>& drivers,
             const std::vector<std::vector<std::size_t>>& mixed) {
    Plan plan{std::move(link_plans), std::vector<NodePlan>(network.nodes.size())};
    Weights delays;
    for (std::size_t i = 0; i < links.size(); ++i) {
        const LinkSpec& spec = network.links[i];
        delays.push_back(spec.delay);
        if (!plan.links[i].used) continue;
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

// A spare link takes as much as could be of use: no more than comes to its sender, or can go on from its receiver.
void widen_flows(const Network& network, Multicast& multicast, const std::vector<double>& arriving_bps,
                 const std::vector<std::size_t>& order) {
    std::vector<double> room(arriving_bps.size()), onward(arriving_bps.size());
    for (auto link = order.rbegin(); link != order.rend(); ++link) {
        const bool to_sink = network.nodes[network.links[*link].to].role == Role::sink;
        room[*link] = std::min({arriving_bps[*link], multicast.cut_bps, to_sink ? multicast.cut_bps : onward[*link]});
        for (const std::size_t input : multicast.inputs[*link]) onward[input] += room[*link];
    }
    for (const std::size_t i : order) {
        double supply = multicast.inputs[i].empty() ? multicast.cut_bps : 0;
        for (const std::size_t input : multicast.inputs[i]) supply += multicast.flow_bps[input];
        multicast.flow_bps[i] = std::max(multicast.flow_bps[i], std::min(room[i], supply));
    }
}

// If the source spent a generation's budget faster than the min-cut, the bottleneck would pass only part of it.
double source_slowdown(const Network& network, const Multicast& multicast) {
    const std::size_t source = network.source();
    double slowdown = 0;
    for (const std::size_t sink : network.sinks()) {
        const std::vector<bool> upstream = reachable(network, multicast.used, {sink}, true);
        double offered = 0;
        for (std::size_t i = 0; i < network.links.size(); ++i) {
            if (network.links[i].from == source && upstream[network.links[i].to]) offered += multicast.flow_bps[i];
        }
        slowdown = std::max(slowdown, multicast.cut_bps / offered);
    }
    return std::min(1.0, slowdown);
}

// Relays pass on no more than comes to them: copies would only crowd out what is new at the next bottleneck.
void slow_flows(Multicast& multicast, double slowdown, const std::vector<std::size_t>& order) {
    for (const std::size_t i : order) {
        double supply = multicast.inputs[i].empty() ? slowdown * multicast.flow_bps[i] : 0;
        for (const std::size_t input : multicast.inputs[i]) supply += multicast.flow_bps[input];
        multicast.flow_bps[i] = std::min(multicast.flow_bps[i], supply);
    }
}

bool keeps_the_cut(const Network& network, const Multicast& multicast) {
    constexpr double parts = 1e9;
    Weights flows;
    for (const double flow : multicast.flow_bps) flows.push_back(std::llround(flow / multicast.cut_bps * parts));
    return double(min_cut(network, flows)) > 0.999 * parts;
}

}  // namespace

Plan plan_mixing(const Network& network, const std::vector<Link>& links, bool feedback) {
    std::vector<double> kept, arriving_bps;
    std::vector<Time> latencies;
    for (std::size_t i = 0; i < links.size(); ++i) {
        kept.push_back(1 - std::min(links[i].loss_share(), most_loss_planned_for));
        arriving_bps.push_back(network.links[i].rate_bps * kept[i]);
        latencies.push_back(links[i].latency());
    }
    Multicast multicast = choose_multicast(network, arriving_bps, latencies);
    std::vector<std::vector<std::size_t>> drivers = multicast.inputs;
    const std::vector<std::size_t> order = feeding_order(multicast.used, drivers);
    const std::vector<double> needed_bps = multicast.flow_bps;
    if (network.use_spare_links) widen_flows(network, multicast, arriving_bps, order);
    if (network.use_spare_links || !feedback) slow_flows(multicast, source_slowdown(network, multicast), order);
    // With feedback the min-cut comes first, since the source can always send more.
    if (feedback && !keeps_the_cut(network, multicast)) {
        for (const std::size_t i : order) multicast.flow_bps[i] = std::max(multicast.flow_bps[i], needed_bps[i]);
    }

    // Losses come unevenly, so relays send more than their mean where there is room.
    double margin = 1;
    for (const std::size_t i : order) margin = std::max(margin, 1 + 2 * (1 - kept[i]));
    std::vector<LinkPlan> plans(links.size());
    for (const std::size_t i : order) {
        const LinkSpec& spec = network.links[i];
        double wanted = multicast.flow_bps[i] / kept[i] * (drivers[i].empty() ? 1 : margin);
        if (network.nodes[spec.from].role == Role::air) {
            wanted = 0;
            for (const std::size_t input : drivers[i]) wanted = std::max(wanted, plans[input].rate_bps);
        }
        plans[i] = {true, 0, std::min(spec.rate_bps, wanted), 1 - kept[i], multicast.splits[i]};
    }
    Plan plan = connect(network, links, std::move(plans), order, drivers, multicast.inputs);
    double sent_bps = 0, arriving = 0;
    for (const std::size_t link : plan.nodes[network.source()].outputs) {
        plan.streams.push_back({{plan.streams.size()}, plan.links[link].rate_bps});
        sent_bps += plan.links[link].rate_bps;
        arriving += multicast.flow_bps[link];
    }
    // Senders that share the air are heard together only if they have packets of the same generation.
    if (std::ranges::count(network.nodes, Role::air, &NodeSpec::role) > 0) plan.round_multiple = plan.streams.size();
    plan.source_overhead = std::max(1.0, sent_bps / multicast.cut_bps);
    plan.source_split = std::max(1.0, arriving / multicast.cut_bps);
    return plan;
}

Plan plan_tree(const Network& network, const std::vector<Link>& links) {
    Weights latencies;
    for (const Link& link : links) latencies.push_back(1 + std::min(link.latency(), longest_run / Time(links.size())));
    const ShortestPaths paths = shortest_paths(network, latencies);
    const std::size_t source = network.source();
    std::vector<bool> used(links.size());
    std::vector<std::vector<std::size_t>> inputs(links.size());
    double slowest = std::numeric_limits<double>::infinity();
    for (std::size_t node : network.sinks()) {
        while (node != source && !used[paths.last_link[node]]) {
            const std::size_t link = paths.last_link[node];
            used[link] = true;
            slowest = std::min(slowest, network.links[link].rate_bps);
            node = network.links[link].from;
            if (node != source) inputs[link] = {paths.last_link[node]};
        }
    }
    const std::vector<std::size_t> order = feeding_order(used, inputs);
    std::vector<LinkPlan> plans(links.size());
    for (const std::size_t i : order) plans[i] = {true, 0, slowest};
    Plan plan = connect(network, links, std::move(plans), order, inputs, inputs);
    Stream& stream =
        plan.streams.emplace_back(Stream{std::vector<std::size_t>(plan.nodes[source].outputs.size()), slowest});
    std::iota(stream.outputs.begin(), stream.outputs.end(), 0);
    return plan;
}

}  // namespace lrpcsim::channel
