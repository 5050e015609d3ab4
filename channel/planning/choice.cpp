#include "channel/planning/choice.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <utility>

namespace lrpcsim::channel {
namespace {

constexpr std::size_t most_tries = 80;
// Limits planning time, in tries × work_of() a plan. A larger network relies on its flows, which prefer good links
// anyway.
constexpr std::size_t most_choosing_work = 100'000;
// A plan must be better by more than the estimates' rounding, or else simpler and as good.
constexpr double clearly_better = 1.003;
constexpr double hardly_worse = 0.999;

using Measure = double (*)(const Link&);
constexpr std::array<Measure, 3> measures{[](const Link& link) { return link.own_damage_share(); },
                                          [](const Link& link) { return link.loss_share(); },
                                          [](const Link& link) { return to_seconds(link.longest_latency()); }};

struct Suspect {
    std::size_t link;
    Measure measure;  // null if it is no worse than others
};

// The links in use that are worse than the best in some way, the most harmful first.
std::multimap<double, Suspect, std::greater<>> suspects_in(const PlanningProblem& problem, const Plan& plan) {
    const std::array<double, 3> weights{4, 1, 0.1 / to_seconds(plan.round_trip)};
    std::multimap<double, Suspect, std::greater<>> suspects;
    for (std::size_t kind = 0; kind < measures.size(); ++kind) {
        const Measure measure = measures.at(kind);
        double least = HUGE_VAL;
        for (std::size_t i = 0; i < plan.links.size(); ++i) {
            if (problem.network.links[i].is_physical()) least = std::min(least, measure(problem.links[i]));
        }
        const double bar = measure == measures.back() ? std::max(3 * least, to_seconds(plan.round_trip) / 8) : least;
        for (std::size_t i = 0; i < plan.links.size(); ++i) {
            if (plan.links[i].used && measure(problem.links[i]) > bar)
                suspects.emplace(weights.at(kind) * measure(problem.links[i]), Suspect{i, measure});
        }
    }
    // A budget that the user has fixed is spread thinner by each link of the source that serves only some sinks.
    const bool is_spread = !problem.feedback && problem.default_packets == 0 && plan.source_split > 1.001;
    for (std::size_t i = 0; i < plan.links.size() && is_spread; ++i) {
        if (plan.links[i].used)
            suspects.emplace(problem.network.links[i].from == problem.network.source(), Suspect{i, nullptr});
    }
    return suspects;
}

// A plan takes a few flows over the links for each sink, and one more for each round of the radios' linear program.
std::size_t work_of(const Plan& plan, const Network& network) {
    return network.links.size() * network.sinks().size() * (1 + plan.solver_rounds / 4);
}

class Search {
  public:
    Search(PlanningProblem problem, const Planner& planner)
        : problem_(std::move(problem)),
          planner_(planner),
          plan_(planner(problem_)),
          best_merit_(plan_.merit()),
          tries_(std::min(most_tries, most_choosing_work / work_of(plan_, problem_.network))) {}

    // Each round closes the links whose closing does the most good.
    Plan run() {
        // A network with `superpose` keeps all its links, however noisy, because the superposition is what is studied.
        const bool has_air = std::ranges::count(problem_.network.nodes, Role::air, &NodeSpec::role) > 0;
        while (problem_.plan_options.avoids_bad_links && !has_air && tries_ > 0) {
            for (const auto& [harm, suspect] : suspects_in(problem_, plan_)) try_without(suspect);
            if (found_open_.empty()) break;
            problem_.open = std::exchange(found_open_, {});
            plan_ = std::move(found_);
            plan_.omits_bad_links = true;
            best_merit_ = std::max(best_merit_, plan_.merit());
        }
        return std::move(plan_);
    }

  private:
    // Tries closing the suspect alone, and then with every link that is as bad, since the flow might move to those.
    void try_without(const Suspect& suspect) {
        if (tries_ == 0) return;
        std::vector<bool> alone = problem_.open;
        alone[suspect.link] = false;
        if (!try_with(alone) || suspect.measure == nullptr) return;
        std::vector<bool> all = alone;
        const double bad = suspect.measure(problem_.links[suspect.link]);
        for (std::size_t i = 0; i < all.size(); ++i) all[i] = all[i] && suspect.measure(problem_.links[i]) < bad;
        if (all != alone) try_with(all);
    }

    bool try_with(const std::vector<bool>& open) {
        if (tries_ == 0 || !reaches_every_sink(problem_.network, open)) return false;
        --tries_;
        PlanningProblem narrower = problem_;
        narrower.open = open;
        Plan plan = planner_(narrower);
        const auto used = [](const Plan& one) { return std::ranges::count(one.links, true, &LinkPlan::used); };
        const bool will_do = plan.merit() > clearly_better * best_merit_ ||
                             (plan.merit() > hardly_worse * best_merit_ && used(plan) < used(plan_));
        if (will_do && (found_open_.empty() || plan.merit() > found_.merit())) {
            found_ = std::move(plan);
            found_open_ = open;
        }
        return true;
    }

    PlanningProblem problem_;
    const Planner& planner_;
    Plan plan_;
    double best_merit_;
    std::size_t tries_;
    Plan found_;
    std::vector<bool> found_open_;  // empty if this round has found nothing
};

}  // namespace

Plan plan_without_bad_links(PlanningProblem problem, const Planner& planner) {
    return Search(std::move(problem), planner).run();
}

bool reaches_every_sink(const Network& network, std::vector<bool> open) {
    // Only turns with one transmitter count, so that a plan without superposition is always possible.
    for (const Turn& turn : network.turns) {
        for (const std::size_t tx_link : turn.tx_links) open[tx_link] = open[tx_link] && turn.tx_links.size() == 1;
    }
    const std::vector<std::size_t> sinks = network.sinks();
    return std::ranges::all_of(network.folded ? network.origins : std::vector{network.source()},
                               [&](std::size_t source) {
                                   const std::vector<bool> reached = reachable(network, open, {source});
                                   return std::ranges::all_of(sinks, [&](std::size_t sink) { return reached[sink]; });
                               });
}

}  // namespace lrpcsim::channel
