#include "channel/planning/worth.hpp"

#include <algorithm>

#include "channel/network/graph.hpp"

namespace lrpcsim::channel {
namespace {

// Decoders often do better than their tolerance says, so among hopeless plans the rate decides.
constexpr double least_chance = 0.005;
// About the worst that was measured, over GF(2). A trial run checks each plan that is chosen on its account.
constexpr double cost_of_chance = 1.25;

double chance_below(double bar, const Spread& spread) {
    return std::erfc((spread.mean - bar) / std::sqrt(2 * spread.variance + 0.1)) / 2;
}

}  // namespace

double mixing_worth_bps(const Terrain& terrain, const Plan& plan, double cut_bps, const Tolerance& tolerance) {
    const Network& network = terrain.network;
    const std::vector<double> shares = plan.link_shares();
    std::vector<bool> used;
    std::vector<double> arriving_bps;
    bool loses_more = false;
    for (std::size_t i = 0; i < shares.size(); ++i) {
        const double kept = kept_share(terrain.links[i], tolerance);
        used.push_back(plan.links[i].used);
        arriving_bps.push_back(plan.links[i].rate_bps * kept);
        loses_more = loses_more || (used[i] && 1 - kept > plan.links[i].loss + 1e-9);
    }
    if (loses_more) cut_bps = std::min(cut_bps, min_cut_bps(network, arriving_bps));
    double sent_bps = 0;
    for (const Stream& stream : plan.streams) sent_bps += stream.rate_bps;
    const double useful = std::clamp(cut_bps / sent_bps, 1e-9, 1.0), needed = double(tolerance.packets);
    const double budget = terrain.default_packets > 0
                              ? double(terrain.default_packets) * plan.budget_growth(terrain.feedback)
                              : double(terrain.packets);

    const std::vector<std::size_t> sinks = network.sinks();
    double most_sent = 0, chances = 0, worst_chance = 2;
    for (const std::size_t sink : sinks) {
        const std::vector<bool> upstream = reachable(network, used, {sink}, true);
        double sent = terrain.feedback ? std::min(budget, needed / useful) : budget, unevenness = 0;
        Spread errors;
        double before = 0;
        for (int round = 0; round < 12 && std::abs(sent - before) > sent / 500; ++round) {
            before = round > 0 ? sent : 0;
            if (terrain.feedback)
                sent = std::min(budget, (needed + tolerance.packets_per_error * errors.mean) / useful);
            errors = {};
            unevenness = 0;
            for (std::size_t i = 0; i < used.size(); ++i) {
                if (!used[i] || !upstream[network.links[i].to]) continue;
                const double loss = plan.links[i].loss;
                unevenness += budget * shares[i] * loss * (1 - loss);
                const double scattered = terrain.links[i].scattered_errors();
                const bool is_borne = scattered > 0 && scattered <= terrain.tactics.errors_borne;
                if (!tolerance.relays_drop && !is_borne)
                    errors.add(terrain.links[i].own_error_rank(sent * shares[i] * (1 - loss)));
            }
        }
        const double each = tolerance.packets_per_error;
        const Spread wanted{needed + each * errors.mean, each * each * errors.variance + unevenness};
        const double bearable =
            tolerance.errors == 0 ? std::exp(-errors.mean) : chance_below(tolerance.errors + 0.5, errors);
        const double chance = least_chance + bearable * chance_below(budget * useful + 0.5, wanted);
        chances += chance;
        worst_chance = std::min(worst_chance, chance);
        // Uneven losses make the source overshoot, by about half a standard deviation.
        const double overshoot = terrain.feedback ? std::sqrt(unevenness * sent / budget) / 2 / useful : 0;
        most_sent = std::max(most_sent, sent + overshoot);
    }
    if (terrain.tactics.shuns_chance && plan.leaves_rank_to_chance()) most_sent *= cost_of_chance;
    // By the mean alone, a plan could starve one sink to serve the others faster.
    return sent_bps * needed / most_sent * std::sqrt(worst_chance * chances / double(sinks.size()));
}

}  // namespace lrpcsim::channel
