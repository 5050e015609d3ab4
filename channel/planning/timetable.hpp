#pragma once

#include <algorithm>

#include "channel/planning/choice.hpp"

namespace lrpcsim::channel {

// The plans of a run, which change as links go down and come back. Their routes are numbered throughout, and a token
// names its route, so it follows the plan under which it left the source and nodes need no common clock.
class Timetable {
  public:
    // Makes all plans in advance from the links' `outages`, with plan_without_bad_links() and `planner`.
    Timetable(const PlanningProblem& problem, const Planner& planner);

    struct Change {
        Time time;
        std::size_t plan;
    };
    const std::vector<Change>& changes() const { return changes_; }  // the first is at 0
    const std::vector<Plan>& plans() const { return plans_; }
    const Plan& at(Time time) const {
        return plans_[std::prev(std::ranges::upper_bound(changes_, time, {}, &Change::time))->plan];
    }
    std::size_t index_of(const Plan& plan) const { return std::size_t(&plan - plans_.data()); }
    // By link: whether the plan uses it.
    const std::vector<bool>& used_links(const Plan& plan) const { return used_links_[index_of(plan)]; }
    std::size_t route_count() const { return routes_.size(); }
    // `route` is a number as in Token::route. A plan's routes are numbered in order from first_route(plan).
    const Plan& plan_of(std::uint32_t route) const { return plans_[routes_[route].first]; }
    const Route& route(std::uint32_t route) const { return plan_of(route).routes[routes_[route].second]; }
    std::uint32_t first_route(const Plan& plan) const { return first_routes_[index_of(plan)]; }

  private:
    void keep_those_in_force(std::vector<Plan> plans);

    std::vector<Plan> plans_;
    std::vector<Change> changes_;
    std::vector<std::vector<bool>> used_links_;
    std::vector<std::pair<std::size_t, std::size_t>> routes_;  // the plan, and the place in it
    std::vector<std::uint32_t> first_routes_;                  // by plan
};

}  // namespace lrpcsim::channel
