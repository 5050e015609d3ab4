#include "channel/planning/goodput_estimate.hpp"

#include <map>
#include <set>

namespace lrpcsim::channel {
namespace {

// Added to every chance of decoding, so that the rate still ranks plans that seem hopeless. Decoders often do better
// than their Tolerance says.
constexpr double least_chance = 0.005;

double chance_below(double bar, const MeanAndVariance& spread) {
    return std::erfc((spread.mean - bar) / std::sqrt(2 * spread.variance + 0.1)) / 2;
}

// What one sink gets: of each rate, the sum over its routes.
struct SinkRates {
    double issued_bps = 0;
    double arriving_bps = 0;
    double intact_bps = 0;
    std::set<std::size_t> links;
};

std::map<std::size_t, SinkRates> sink_rates_of(const PlanningProblem& problem, const Plan& plan) {
    const std::vector<std::size_t> sinks = problem.network.sinks();
    std::map<std::size_t, SinkRates> sink_rates;
    for (const Route& route : plan.routes) {
        SinkRates& rates_at_sink = sink_rates[route.sink];
        // A sink that is a source has its own data already, which counts as if it had come at the same rate.
        const double bps = route.rate_bps / problem.network.wanted_share(sinks[route.sink]);
        double intact = route.survival;
        for (const Route::Hop& hop : route.hops) {
            intact *= 1 - problem.links[hop.link].own_damage_share();
            rates_at_sink.links.insert(hop.link);
        }
        rates_at_sink.issued_bps += bps;
        rates_at_sink.arriving_bps += bps * route.survival;
        rates_at_sink.intact_bps += bps * intact;
    }
    return sink_rates;
}

// Adds the links whose errors can be mixed into those of `links`.
void add_upstream(const std::multimap<std::size_t, std::size_t>& feeders, std::set<std::size_t>& links) {
    for (std::vector<std::size_t> pending(links.begin(), links.end()); !pending.empty();) {
        auto [feeder, end] = feeders.equal_range(pending.back());
        for (pending.pop_back(); feeder != end; ++feeder) {
            if (links.insert(feeder->second).second) pending.push_back(feeder->second);
        }
    }
}

}  // namespace

double mixing_goodput_bps(const PlanningProblem& problem, const Plan& plan, const Tolerance& tolerance) {
    std::set<std::pair<std::size_t, std::size_t>> pairs;
    for (const Route& route : plan.routes) {
        for (std::size_t i = 1; i < route.hops.size(); ++i) pairs.emplace(route.hops[i].link, route.hops[i - 1].link);
    }
    const std::multimap<std::size_t, std::size_t> feeders(pairs.begin(), pairs.end());
    const double needed = double(tolerance.packets), budget = problem.budget_under(plan);
    const double each = tolerance.packets_per_error;

    std::map<std::size_t, SinkRates> sink_rates = sink_rates_of(problem, plan);
    double most_sent = 0, chances = 0, worst_chance = 2;
    for (auto& [sink, rates_at_sink] : sink_rates) {
        add_upstream(feeders, rates_at_sink.links);
        // The source's packets for one generation. Errors call for more, which bring more errors.
        const double useful = rates_at_sink.arriving_bps / plan.source_bps;
        double sent = 0;
        MeanAndVariance errors;
        for (int round = 0; round < 12; ++round) {
            const double next = problem.feedback ? std::min(budget, (needed + each * errors.mean) / useful) : budget;
            if (std::abs(std::exchange(sent, next) - next) < next / 500) break;
            errors = {};
            for (const std::size_t i : rates_at_sink.links) {
                const Link& link = problem.links[i];
                const bool is_borne = problem.plan_options.uses_noisy_links && link.scattered_errors() > 0;
                if (!tolerance.damage_is_loss && !is_borne)
                    errors.add(link.own_error_rank(sent * plan.link_share(i) * (1 - link.loss_share())));
            }
        }
        const double arrivals = budget * useful, loss = 1 - rates_at_sink.arriving_bps / rates_at_sink.issued_bps;
        const MeanAndVariance wanted{needed + each * errors.mean, each * each * errors.variance + arrivals * loss};
        const double bearable =
            tolerance.errors == 0 ? std::exp(-errors.mean) : chance_below(tolerance.errors + 0.5, errors);
        const double chance = least_chance + bearable * chance_below(arrivals + 0.5, wanted);
        chances += chance;
        worst_chance = std::min(worst_chance, chance);
        most_sent = std::max(most_sent, sent);
    }
    // By the mean alone, a plan could starve one sink to serve the others faster.
    return plan.source_bps * needed / most_sent * std::sqrt(worst_chance * chances / double(sink_rates.size()));
}

// A sink needs every packet of a generation, and undamaged, whichever tree it took. Here `damage_is_loss` says that a
// checksum turns damage into loss.
double plain_goodput_bps(const PlanningProblem& problem, const Plan& plan, const Tolerance& tolerance) {
    const double size = double(tolerance.packets), copies = double(problem.packets) / size;
    double worth = HUGE_VAL;
    for (const auto& [sink, rates_at_sink] : sink_rates_of(problem, plan)) {
        const double kept_bps = tolerance.damage_is_loss ? rates_at_sink.intact_bps : rates_at_sink.arriving_bps;
        const double loss = std::max(0.0, 1 - kept_bps / rates_at_sink.issued_bps), extra = copies - std::floor(copies);
        const double missing = std::pow(loss, std::floor(copies)) * (1 - extra + extra * loss);
        const double chance =
            least_chance + std::pow((1 - missing) * rates_at_sink.intact_bps / std::max(kept_bps, 1e-9), size);
        worth = std::min(worth, chance * (problem.feedback ? kept_bps : rates_at_sink.issued_bps / copies));
    }
    return worth;
}

}  // namespace lrpcsim::channel
