#pragma once

#include "channel/planning/plan.hpp"

// Plans for plain packets. Each stream of the source goes down one tree that reaches every sink.
namespace lrpcsim::channel {

// The tree that delivers the most to its worst sink; and of those that are as wide, the quickest.
Plan plan_tree(const Terrain& terrain, const Tolerance& tolerance);
// Up to most_routes trees, which share the links so that together they deliver about the most that they can.
Plan plan_trees(const Terrain& terrain, const Tolerance& tolerance);

}  // namespace lrpcsim::channel
