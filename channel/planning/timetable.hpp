#pragma once

#include <algorithm>

#include "channel/planning/choice.hpp"

namespace lrpcsim::channel {

// The plans of a run, which change as links go down and come back. A packet follows the plan that held when it, or
// the packet that led to it, left the source. Its stamp says when that was, so nodes need no common clock.
class Timetable {
  public:
    Timetable(const Terrain& terrain, const Planner& planner);

    // Every link that some plan uses, at its highest rate. All plans number the links of a node as this one does.
    const Plan& overall() const { return overall_; }
    const Plan& at(Time stamp) const { return plans_.size() == 1 ? overall_ : plans_[std::prev(after(stamp))->plan]; }
    Time next_change(Time now) const { return after(now) == changes_.end() ? never : after(now)->time; }
    std::size_t most_streams() const;

  private:
    struct Change {
        Time time;
        std::size_t plan;
    };
    std::vector<Change>::const_iterator after(Time time) const {
        return std::ranges::upper_bound(changes_, std::max<Time>(time, 0), {}, &Change::time);
    }
    void keep_those_in_force(std::vector<Plan> plans);
    void number_alike(const Network& network);

    std::vector<Plan> plans_;
    std::vector<Change> changes_;  // the first is at 0
    Plan overall_;
};

}  // namespace lrpcsim::channel
