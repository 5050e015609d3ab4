#pragma once

#include "channel/planning/plan.hpp"

namespace lrpcsim::channel {

// Plans for mixed packets: finds each sink's minimum-cost flow at the highest rate that all sinks can receive, and
// splits the flows into routes. The plan is complete, with its estimated goodput.
Plan plan_mixing(const PlanningProblem& problem, const Tolerance& tolerance);

// Estimates the rank of the errors that a mixed generation of `size` packets collects in the whole network, or in its
// worst segment. `drop_above` is as in Traffic, and `avoids_bad_links` as in PlanOptions. The scheme `tagged` sizes its
// default tag by this.
MeanAndVariance usual_errors(const Network& network, const PacketShape& shape, std::size_t size, double drop_above = 1,
                             bool avoids_bad_links = true);

}  // namespace lrpcsim::channel
