#include "channel/planning/plan.hpp"

#include <algorithm>

#include "channel/network/graph.hpp"
#include "channel/planning/choice.hpp"
#include "channel/planning/multicast.hpp"
#include "channel/planning/sharing.hpp"
#include "channel/planning/wiring.hpp"
#include "channel/planning/worth.hpp"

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

// Beside its latency, a link costs 100 ms for each 1% that it damages more than the best, and 10 ms for loss.
std::vector<Time> costs_of(const Terrain& terrain) {
    double least_damage = 1, least_loss = 1;
    for (std::size_t i = 0; i < terrain.links.size(); ++i) {
        if (!terrain.network.links[i].is_physical()) continue;
        least_damage = std::min(least_damage, terrain.links[i].damage_share());
        least_loss = std::min(least_loss, terrain.links[i].loss_share());
    }
    std::vector<Time> costs;
    for (const Link& link : terrain.links) {
        const double penalty_s = 10 * (link.damage_share() - least_damage) + link.loss_share() - least_loss;
        costs.push_back(link.latency() +
                        (terrain.network.avoid_bad_links ? from_seconds(std::max(0.0, penalty_s)) : 0));
    }
    return costs;
}

// A spare link may be no worse than those that it relieves.
std::vector<bool> fit_to_be_spare(const Terrain& terrain, const std::vector<bool>& used) {
    if (!terrain.network.avoid_bad_links) return terrain.open;
    double most_damage = 0, most_loss = 0;
    for (std::size_t i = 0; i < used.size(); ++i) {
        if (used[i]) most_damage = std::max(most_damage, terrain.links[i].damage_share());
        if (used[i]) most_loss = std::max(most_loss, terrain.links[i].loss_share());
    }
    std::vector<bool> fit(used.size());
    for (std::size_t i = 0; i < used.size(); ++i) {
        const Link& link = terrain.links[i];
        fit[i] = terrain.open[i] && link.damage_share() <= most_damage && link.loss_share() <= most_loss;
    }
    return fit;
}

// What the flows may use of each link.
struct Room {
    std::vector<double> kept;
    std::vector<double> arriving_bps;
    std::vector<double> fixed_bps;  // what it carries if it is used at all; 0 if that is free
    std::vector<Slot> slots;
};

// Of turns that would do as well, those are preferred with few talkers, little damage, and room for all to listen.
double cost_of(const Terrain& terrain, const Turn& turn) {
    double damage = 1;
    for (const Turn::Listener& listener : turn.listeners)
        damage = std::min(damage, terrain.links[listener.ear].damage_share());
    return 1e-4 * (1 + 0.1 * double(turn.talks.size()) + (turn.is_narrow ? 0.05 : 0) + damage);
}

// Gives each source its rate, and each turn of the radios its time.
void share_among_sources(const Terrain& terrain, Room& room) {
    const Network& network = terrain.network;
    Capacities capacities{room.arriving_bps};
    std::vector<double> turn_bps;
    double margin = 1;
    for (const Turn& turn : network.turns) {
        // A turn is repeated as long as any listener asks.
        double& bps = turn_bps.emplace_back(network.links[turn.listeners[0].ear].rate_bps);
        for (const Turn::Listener& listener : turn.listeners) {
            if (terrain.open[listener.ear]) bps = std::min(bps, terrain.links[listener.ear].usable_bps());
            margin = std::max(margin, 1 + 2 * (1 - room.kept[listener.ear]));
        }
        for (const Turn::Listener& listener : turn.listeners)
            capacities.bps[listener.ear] =
                terrain.open[listener.ear] && (turn.talks.size() == 1 || terrain.tactics.superposes)
                    ? bps * room.kept[listener.ear]
                    : 0;
        capacities.turn_costs.push_back(cost_of(terrain, turn));
    }
    capacities.fill_in_turns(network, turn_bps, room.kept);
    Sharing sharing = share_out(network, capacities);
    for (std::size_t i = 0; i < network.links.size(); ++i) {
        const LinkSpec& link = network.links[i];
        // A hair less than fits, so that rounding opens no trickle of a flow.
        if (link.kind == LinkKind::supply) room.fixed_bps[i] = room.arriving_bps[i] = sharing.each_bps * (1 - 1e-5);
        if (!link.is_in_a_turn()) continue;
        const double share = sharing.turn_shares[link.turn];
        room.arriving_bps[i] = capacities.bps[i] * share;
        room.fixed_bps[i] = turn_bps[link.turn] * share * std::min(margin, 1 / sharing.busy_share);
    }
    room.slots = std::move(sharing.slots);
}

Plan plan_flows(const Terrain& terrain, const Tolerance& tolerance, Multicast multicast, const Room& room, bool widen) {
    const std::vector<double>& kept = room.kept;
    const Network& network = terrain.network;
    const std::vector<Link>& links = terrain.links;
    const bool feedback = terrain.feedback;
    std::vector<std::vector<std::size_t>> drivers = multicast.inputs;
    const std::vector<std::size_t> order = feeding_order(multicast.used, drivers);
    const std::vector<double> needed_bps = multicast.flow_bps;
    if (widen) widen_flows(network, multicast, room.arriving_bps, order);
    if (widen || !feedback) slow_flows(multicast, source_slowdown(network, multicast), order);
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
        if (room.fixed_bps[i] > 0) wanted = room.fixed_bps[i];
        if (network.nodes[spec.from].role == Role::air) {
            wanted = 0;
            for (const std::size_t input : drivers[i]) wanted = std::max(wanted, plans[input].rate_bps);
        }
        plans[i] = {true, 0, std::min(links[i].usable_bps(), wanted), 1 - kept[i], multicast.splits[i]};
    }
    Plan plan = connect(network, links, std::move(plans), order, drivers, multicast.inputs);
    if (network.folded && terrain.tactics.closes_loops) close_loops(plan, multicast.inputs);
    plan.slots = room.slots;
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
    plan.worth_bps = mixing_worth_bps(terrain, plan, multicast.cut_bps, tolerance);
    return plan;
}

}  // namespace

double kept_share(const Link& link, const Tolerance& tolerance) {
    return (1 - link.loss_share()) * (tolerance.relays_drop ? 1 - link.damage_share() : 1);
}

Plan plan_mixing(const Terrain& terrain, const Tolerance& tolerance) {
    const Network& network = terrain.network;
    Room room{.fixed_bps = std::vector<double>(terrain.links.size())};
    for (std::size_t i = 0; i < terrain.links.size(); ++i) {
        room.kept.push_back(std::max(kept_share(terrain.links[i], tolerance), 1 - most_loss_planned_for));
        room.arriving_bps.push_back(terrain.open[i] ? terrain.links[i].usable_bps() * room.kept[i] : 0);
    }
    if (network.folded) share_among_sources(terrain, room);
    Multicast multicast = choose_multicast(network, room.arriving_bps, room.kept, costs_of(terrain));
    Plan lean = plan_flows(terrain, tolerance, multicast, room, false);
    if (!network.use_spare_links) return lean;
    add_spare_links(network, fit_to_be_spare(terrain, multicast.used), multicast);
    Plan wide = plan_flows(terrain, tolerance, std::move(multicast), room, true);
    if (network.avoid_bad_links && wide.merit() < 0.995 * lean.merit()) return lean;
    return wide;
}

// Each error takes one more packet, which may be damaged in its turn.
Spread usual_errors(const Network& network, const PacketShape& shape, std::size_t size, double drop_above) {
    std::vector<Link> links;
    for (std::size_t i = 0; i < network.links.size(); ++i)
        links.emplace_back(network, i, shape, double(shape.symbols()), 0, RadioManners{drop_above});
    // An error takes a packet, and room in every packet to tell it from the others.
    const Tolerance tolerance{size, 4 * double(size) + 16, 1 + 3 * double(size) / double(shape.symbols())};
    const Plan plan = plan_without_bad_links({network, links, true, 8 * size + 256},
                                             [&](const Terrain& terrain) { return plan_mixing(terrain, tolerance); });
    const std::vector<double> shares = plan.link_shares();
    Spread errors;
    for (int round = 0; round < 8; ++round) {
        const double packets = (double(size) + std::min(errors.mean, 2 * double(size) + 8)) * plan.source_overhead;
        errors = {};
        for (std::size_t i = 0; i < links.size(); ++i) errors.add(links[i].error_rank(packets * shares[i]));
    }
    return errors;
}

bool Plan::leaves_rank_to_chance() const {
    const auto thins = [](const Feed& feed) { return feed.credit > 0 && feed.credit < 0.9; };
    return source_split > 1.001 || std::ranges::any_of(links, [&](const LinkPlan& link) {
               return link.routes == 0 && std::ranges::count_if(link.feeds, thins) > 1;
           });
}

std::vector<double> Plan::link_shares() const {
    double source_bps = 0;
    for (const Stream& stream : streams) source_bps += stream.rate_bps;
    std::vector<double> shares(links.size());
    for (std::size_t i = 0; i < links.size(); ++i) shares[i] = links[i].rate_bps / source_bps;
    return shares;
}

}  // namespace lrpcsim::channel
