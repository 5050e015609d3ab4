#pragma once

#include <functional>
#include <map>

#include "channel/planning/packing.hpp"
#include "channel/planning/plan.hpp"

namespace lrpcsim::channel {

using Tree = std::vector<std::size_t>;  // its links, each after the one that feeds it
// By link: what to plan for it to carry of the tree's packets. Those that were lost on the way take no room.
Uses loads_of(const Network& network, const std::vector<Link>& links, const Tree& tree);

using TreesByRate = std::multimap<double, Tree, std::greater<>>;

struct Forest {
    TreesByRate trees;
    std::vector<Slot> slots;
};

// For an unfolded network: one tree for each source, or several, so that all sources deliver at the highest equal rate.
// The trees share the wires and the radios' time. `intact_share` is of a tree's packets, at its worst sink.
Forest plant_forest(const Terrain& terrain, bool one_each, const std::function<double(const Tree&)>& intact_share);

}  // namespace lrpcsim::channel
