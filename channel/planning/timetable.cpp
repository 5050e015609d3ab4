#include "channel/planning/timetable.hpp"

#include <map>

namespace lrpcsim::channel {
namespace {

constexpr std::size_t most_plans = 256;
// Limits planning time, in links × sinks × plans. Past this or `most_plans`, the best existing plan is reused.
constexpr std::size_t most_replanning_work = 400'000;
constexpr std::size_t most_closed_one_by_one = 64;
// A link that returns must raise the merit by this factor, so that a flapping link that adds nothing stays unused.
constexpr double worth_changing = 1.01;

struct LinkChange {
    std::size_t link;
    bool is_up;
};

// The planner learns of each change `replan_delay` late, but knows the state at time 0. Outages that are no further
// apart than that delay are merged.
std::map<Time, std::vector<LinkChange>> link_changes_of(const Network& network) {
    std::map<Time, std::vector<LinkChange>> link_changes{{0, {}}};
    for (std::size_t link = 0; link < network.links.size(); ++link) {
        const std::vector<double> bounds = network.links[link].settings.list("outages");
        std::multimap<Time, Time> outages;
        for (std::size_t i = 0; i < bounds.size(); i += 2)
            outages.emplace(from_seconds(bounds[i]), from_seconds(bounds[i + 1]));
        for (auto outage = outages.begin(); outage != outages.end();) {
            auto [start, end] = std::pair<Time, Time>(*outage);
            while (++outage != outages.end() && outage->first <= end + network.replan_delay)
                end = std::max(end, outage->second);
            link_changes[start == 0 ? 0 : start + network.replan_delay].push_back({link, false});
            link_changes[end + network.replan_delay].push_back({link, true});
        }
    }
    return link_changes;
}

// A link that is down stays in the plan if a sink cannot do without it.
std::vector<bool> links_to_use(const Network& network, const std::vector<bool>& up) {
    if (reaches_every_sink(network, up)) return up;
    std::vector<bool> open(up.size(), true);
    for (std::size_t i = 0, tried = 0; i < up.size() && tried < most_closed_one_by_one; ++i) {
        if (up[i]) continue;
        ++tried;
        open[i] = false;
        open[i] = !reaches_every_sink(network, open);
    }
    return open;
}

bool keeps_to(const Plan& plan, const std::vector<bool>& open) {
    for (std::size_t i = 0; i < open.size(); ++i) {
        if (plan.links[i].used && !open[i]) return false;
    }
    return true;
}

}  // namespace

Timetable::Timetable(const PlanningProblem& problem, const Planner& planner) {
    const Network& network = problem.network;
    const std::size_t allowed =
        std::clamp<std::size_t>(most_replanning_work / (problem.links.size() * network.sinks().size()), 4, most_plans);
    std::vector<Plan> plans;
    std::map<std::vector<bool>, std::size_t> known;
    // Past the limit, the best of the plans so far has to do.
    const auto plan_for = [&](const PlanningProblem& now) {
        if (const auto found = known.find(now.open); found != known.end()) return found->second;
        if (plans.size() < allowed) {
            plans.push_back(plan_without_bad_links(now, planner));
            return known[now.open] = plans.size() - 1;
        }
        const auto merit = [&](const Plan& plan) { return keeps_to(plan, now.open) ? plan.merit() : 0; };
        return std::size_t(std::ranges::max_element(plans, {}, merit) - plans.begin());
    };
    std::vector<bool> up = problem.open;
    PlanningProblem now = problem;
    for (const auto& [time, link_changes] : link_changes_of(network)) {
        for (const LinkChange& item : link_changes) up[item.link] = item.is_up;
        now.open = links_to_use(network, up);
        const bool holds = time > 0 && keeps_to(plans[changes_.back().plan], now.open);
        if (holds && std::ranges::none_of(link_changes, &LinkChange::is_up)) continue;
        const std::size_t next = plan_for(now);
        if (holds && plans[next].merit() < worth_changing * plans[changes_.back().plan].merit()) continue;
        if (time == 0 || next != changes_.back().plan) changes_.push_back({time, next});
    }
    keep_those_in_force(std::move(plans));
    for (std::size_t number = 0; number < plans_.size(); ++number) {
        const Plan& plan = plans_[number];
        first_routes_.push_back(std::uint32_t(routes_.size()));
        for (std::size_t i = 0; i < plan.routes.size(); ++i) routes_.emplace_back(number, i);
        std::vector<bool>& used = used_links_.emplace_back();
        for (const LinkPlan& link : plan.links) used.push_back(link.used);
    }
}

void Timetable::keep_those_in_force(std::vector<Plan> plans) {
    std::map<std::size_t, std::size_t> places;
    for (Change& change : changes_) {
        const auto [place, is_new] = places.try_emplace(change.plan, plans_.size());
        if (is_new) plans_.push_back(std::move(plans[change.plan]));
        change.plan = place->second;
    }
}

}  // namespace lrpcsim::channel
