#include "channel/planning/plan.hpp"

#include <algorithm>

#include "channel/network/graph.hpp"
#include "channel/planning/multicast.hpp"
#include "channel/planning/wiring.hpp"

namespace lrpcsim::channel {
namespace {

// Repair is planned for losses up to this share, so that a dead link cannot use up the budget of every sink.
constexpr double most_loss_planned_for = 0.75;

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

Plan plan_mixing(const Network& network, const std::vector<Link>& links, bool feedback, Damage damage) {
    std::vector<double> kept, arriving_bps;
    std::vector<Time> latencies;
    for (std::size_t i = 0; i < links.size(); ++i) {
        const double intact = damage == Damage::is_dropped ? 1 - links[i].damage_share() : 1;
        kept.push_back(1 - std::min(1 - (1 - links[i].loss_share()) * intact, most_loss_planned_for));
        arriving_bps.push_back(links[i].usable_bps() * kept[i]);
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
        plans[i] = {true, 0, std::min(links[i].usable_bps(), wanted), 1 - kept[i], multicast.splits[i]};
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

double bound_bps(const Network& network, const std::vector<Link>& links) {
    std::vector<double> capacities(links.size());
    std::ranges::transform(links, capacities.begin(), &Link::capacity_bps);
    return min_cut_bps(network, capacities);
}

// Each error takes one more packet, which may be damaged in its turn.
Spread usual_errors(const Network& network, const PacketShape& shape, std::size_t size) {
    std::vector<Link> links;
    for (std::size_t i = 0; i < network.links.size(); ++i)
        links.emplace_back(network, i, shape, double(shape.symbols()), 0);
    const Plan plan = plan_mixing(network, links, true);
    const std::vector<double> shares = plan.link_shares();
    Spread errors;
    for (int round = 0; round < 8; ++round) {
        const double packets = (double(size) + std::min(errors.mean, 2 * double(size) + 8)) * plan.source_overhead;
        errors = {};
        for (std::size_t i = 0; i < links.size(); ++i) errors.add(links[i].error_rank(packets * shares[i]));
    }
    return errors;
}

std::vector<double> Plan::link_shares() const {
    double source_bps = 0;
    for (const Stream& stream : streams) source_bps += stream.rate_bps;
    std::vector<double> shares(links.size());
    for (std::size_t i = 0; i < links.size(); ++i) shares[i] = links[i].rate_bps / source_bps;
    return shares;
}

}  // namespace lrpcsim::channel
