#include "channel/planning/multicast.hpp"

#include <numeric>

#include "channel/network/graph.hpp"
#include "channel/network/segments.hpp"
#include "channel/planning/choice.hpp"
#include "channel/planning/goodput_estimate.hpp"
#include "channel/planning/sharing.hpp"
#include "channel/planning/trees.hpp"
#include "lrpcsim/detail/stop.hpp"

namespace lrpcsim::channel {
namespace {

// Flows are planned for losses up to this share, so that a dead link does not hold every sink to nothing.
constexpr double most_loss_planned_for = 0.75;
// A route with less of a source's flow than this is not worth the wait for its packets.
constexpr double least_route_share = 0.002;
// with_listeners_sharing() treats a listener that keeps this share of the packets as lossless, and relaxes its limits
// in `sharing_steps` steps.
constexpr double nearly_all = 0.99;
constexpr int sharing_steps = 8;

// In nanoseconds. Beside its latency, a link costs 100 ms for each 1% that it damages and 10 ms for each 1% that it
// loses: damage costs most schemes far more than loss, and either more than a detour does.
Weights costs_of(const PlanningProblem& problem) {
    Weights costs;
    for (const Link& link : problem.links) {
        const double penalty_s = 10 * link.damage_share() + link.loss_share();
        const Time cost =
            link.latency() + (problem.plan_options.avoids_bad_links ? from_seconds(std::max(0.0, penalty_s)) : 0);
        costs.push_back(4 + std::min<Time>(cost / 1000, 1e12));
    }
    return costs;
}

// A small cost that breaks ties between turns: it favours few transmitters, little damage, and turns that are not
// narrow.
double cost_of(const PlanningProblem& problem, const Turn& turn) {
    double damage = 1;
    for (const Turn::Listener& listener : turn.listeners)
        damage = std::min(damage, problem.links[listener.rx_link].damage_share());
    return 1e-4 * (1 + 0.1 * double(turn.tx_links.size()) + (turn.is_narrow ? 0.05 : 0) + damage);
}

// Gives each source its rate, and each turn of the radios its time. `arriving_bps` is lowered to match.
Sharing share_among_sources(const PlanningProblem& problem, const std::vector<double>& kept,
                            std::vector<double>& arriving_bps) {
    const Network& network = problem.network;
    Capacities capacities{arriving_bps};
    std::vector<double> turn_bps;
    for (const Turn& turn : network.turns) {
        // A turn is repeated as long as any listener asks.
        double& bps = turn_bps.emplace_back(network.links[turn.listeners[0].rx_link].rate_bps);
        for (const Turn::Listener& listener : turn.listeners) {
            if (problem.open[listener.rx_link]) bps = std::min(bps, problem.links[listener.rx_link].usable_bps());
        }
        const bool is_allowed = turn.tx_links.size() == 1 || !problem.plan_options.takes_turns;
        for (const Turn::Listener& listener : turn.listeners)
            capacities.bps[listener.rx_link] =
                problem.open[listener.rx_link] && is_allowed ? bps * kept[listener.rx_link] : 0;
        capacities.turn_costs.push_back(cost_of(problem, turn));
    }
    capacities.fill_in_turns(network, turn_bps, kept);
    Sharing sharing = share_out(network, capacities);
    for (std::size_t i = 0; i < network.links.size(); ++i) {
        const LinkSpec& link = network.links[i];
        // Slightly less than fits, so that rounding opens no trickle of a flow.
        if (link.kind == LinkKind::supply) arriving_bps[i] = sharing.each_bps * (1 - 1e-5);
        if (link.is_in_a_turn()) arriving_bps[i] = capacities.bps[i] * sharing.turn_shares[link.turn];
    }
    return sharing;
}

// Corrects the capacities for overlap between a turn's listeners, which hear many of the same packets. A flow would
// assume that two listeners that each hear half have everything. So each listener is limited to its part of what at
// least one hears, and the limits are relaxed until a flow of value `size` fits.
Weights with_listeners_sharing(const Network& network, const Weights& capacities, const std::vector<double>& kept,
                               std::size_t sink, std::int64_t size) {
    Weights parts = capacities;
    for (const Turn& turn : network.turns) {
        std::vector<std::size_t> rx_links;
        for (const Turn::Listener& listener : turn.listeners) {
            if (capacities[listener.rx_link] > 0 && kept[listener.rx_link] < nearly_all)
                rx_links.push_back(listener.rx_link);
        }
        if (turn.tx_links.size() > 1 || rx_links.size() < 2) continue;
        std::vector<bool> onward(capacities.size());
        for (std::size_t i = 0; i < onward.size(); ++i)
            onward[i] = capacities[i] > 0 && network.links[i].from != network.links[turn.tx_links[0]].from;
        const std::vector<bool> of_use = reachable(network, onward, {sink}, true);
        std::erase_if(rx_links, [&](std::size_t rx_link) { return !of_use[network.links[rx_link].to]; });
        double sum = 0, missed = 1;
        for (const std::size_t rx_link : rx_links) {
            sum += kept[rx_link];
            missed *= 1 - kept[rx_link];
        }
        for (const std::size_t rx_link : rx_links)
            parts[rx_link] = std::llround(double(capacities[rx_link]) * (1 + 1e-6) * (1 - missed) / sum);
    }
    for (int step = 0; step < sharing_steps && parts != capacities; ++step) {
        if (max_flow(network, parts, sink) >= size) return parts;
        for (std::size_t i = 0; i < parts.size(); ++i) parts[i] += (capacities[i] - parts[i]) / (sharing_steps - step);
    }
    return capacities;
}

// Splits a sink's flow into routes, by following the widest link out of each node. `scale` is its units in a bit/s.
void add_routes(const Network& network, Weights flow, std::size_t place, std::size_t sink, double scale, Plan& plan) {
    std::vector<std::vector<std::size_t>> out_of(network.nodes.size());
    for (std::size_t i = 0; i < flow.size(); ++i) {
        if (flow[i] > 0) out_of[network.links[i].from].push_back(i);
    }
    const std::size_t source = network.source();
    const auto widest = [&](std::size_t node) {
        return std::ranges::max(out_of[node], {}, [&](std::size_t i) { return flow[i]; });
    };
    double total = 0;
    for (const std::size_t link : out_of[source]) total += double(flow[link]);
    while (flow[widest(source)] > 0) {
        Route route{place, network.folded ? widest(source) : 0};
        std::int64_t amount = INT64_MAX;
        for (std::size_t node = source; node != sink; node = network.links[route.hops.back().link].to)
            amount = std::min(amount, flow[route.hops.emplace_back(Route::Hop{widest(node)}).link]);
        for (const Route::Hop& hop : route.hops) flow[hop.link] -= amount;
        route.rate_bps = double(amount) / scale;
        const bool is_own_data = network.origin_at(sink) == route.source;
        const bool is_trickle = double(amount) * double(network.source_count()) <
                                least_route_share * total / std::max(1.0, double(out_of[source].size()) / 100);
        if (!is_own_data && !is_trickle) plan.routes.push_back(std::move(route));
    }
}

// With mixing, a link need carry only the most that any one sink asks of it, so each sink's flow is found alone.
Plan find_flows(const PlanningProblem& problem, const Tolerance& tolerance) {
    const Network& network = problem.network;
    std::vector<double> kept, arriving_bps;
    for (std::size_t i = 0; i < problem.links.size(); ++i) {
        kept.push_back(std::max(tolerance.kept_share(problem.links[i]), 1 - most_loss_planned_for));
        arriving_bps.push_back(problem.open[i] ? problem.links[i].usable_bps() * kept[i] : 0);
    }
    Plan plan;
    if (network.folded) {
        Sharing sharing = share_among_sources(problem, kept, arriving_bps);
        plan = {{}, std::move(sharing.slots), sharing.status, sharing.rounds};
    }

    // A power of two, so that equal rates stay equal and multiples stay multiples.
    const double total_bps = std::accumulate(arriving_bps.begin(), arriving_bps.end(), 1.0);
    const double scale = std::exp2(60 - std::ceil(std::log2(total_bps)));
    Weights capacities, costs = costs_of(problem);
    for (const double bps : arriving_bps)
        capacities.push_back(bps > 0 ? std::max<std::int64_t>(1, std::llround(bps * scale)) : 0);
    const std::int64_t cut = min_cut(network, capacities);

    const std::vector<std::size_t> sinks = network.sinks();
    std::vector<bool> is_taken(costs.size());
    for (std::size_t place = 0; place < sinks.size(); ++place) {
        detail::throw_if_stopped();
        const Weights room = with_listeners_sharing(network, capacities, kept, sinks[place], cut);
        const Weights flow = cheapest_flow(network, room, costs, sinks[place], cut, network.use_spare_links);
        add_routes(network, flow, place, sinks[place], scale, plan);
        // The later sinks can ride on these links' packets, which saves transmissions.
        for (std::size_t i = 0; i < flow.size(); ++i) {
            if (flow[i] > 0 && !is_taken[i]) costs[i] = (costs[i] + 1) / 2;
            is_taken[i] = is_taken[i] || flow[i] > 0;
        }
    }
    return plan;
}

}  // namespace

Plan plan_mixing(const PlanningProblem& problem, const Tolerance& tolerance) {
    Plan plan = problem.plan_options.follows_trees ? pack_trees(problem) : find_flows(problem, tolerance);
    plan.mixes = true;
    plan = complete(std::move(plan), problem, tolerance);
    plan.estimated_goodput_bps = mixing_goodput_bps(problem, plan, tolerance);
    return plan;
}

// Each error takes one more packet, which may be damaged in its turn.
namespace {

MeanAndVariance errors_in_segment(const Network& network, const PacketShape& shape, std::size_t size, double drop_above,
                                  bool avoids_bad_links) {
    const auto bits = double(shape.symbols());
    std::vector<Link> links;
    for (std::size_t i = 0; i < network.links.size(); ++i)
        links.emplace_back(network, i, shape, bits, 0, RadioOptions{drop_above});
    // An error takes a packet, and room in every packet to tell it from the others.
    const Tolerance tolerance{size, 4 * double(size) + 16, 1 + 3 * double(size) / double(shape.symbols())};
    const Plan plan =
        plan_without_bad_links({network,
                                links,
                                bits,
                                true,
                                8 * size + 256,
                                std::vector(links.size(), true),
                                {.avoids_bad_links = avoids_bad_links}},
                               [&](const PlanningProblem& problem) { return plan_mixing(problem, tolerance); });
    MeanAndVariance errors;
    for (int round = 0; round < 8; ++round) {
        const double tokens = double(size) + std::min(errors.mean, 2 * double(size) + 8);
        errors = {};
        for (std::size_t i = 0; i < links.size(); ++i)
            errors.add(links[i].error_rank(std::min(tokens * plan.links[i].rate_bps / plan.delivered_bps, 4 * tokens)));
    }
    return errors;
}

}  // namespace

MeanAndVariance usual_errors(const Network& network, const PacketShape& shape, std::size_t size, double drop_above,
                             bool avoids_bad_links) {
    std::vector<std::size_t> senders = network.decoding_relays();
    if (senders.empty()) return errors_in_segment(network, shape, size, drop_above, avoids_bad_links);
    senders.push_back(network.source());
    MeanAndVariance most;
    for (const std::size_t sender : senders) {
        const MeanAndVariance errors =
            errors_in_segment(segment_from(network, sender), shape, size, drop_above, avoids_bad_links);
        most = {std::max(most.mean, errors.mean), std::max(most.variance, errors.variance)};
    }
    return most;
}

}  // namespace lrpcsim::channel
