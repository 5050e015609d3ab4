#pragma once

#include "channel/schemes/scheme_type.hpp"

// The choices that a network leaves to a search.
namespace lrpcsim::app {

bool has_radios(const channel::Network& network);
// By Shannon's formula, not even the best radio link carries more levels than this in a real dimension.
double most_levels(const channel::Network& network);
// The rings that the radios' lattice carries, up to that many levels, from the smallest.
std::vector<const Ring*> alphabets_for(const channel::Network& network);
// The keys of PlanOptions that could matter here, each with the value that is not its default.
std::vector<std::pair<std::string, bool>> plan_choices(const channel::SchemeType& type,
                                                       const channel::Network& network);

}  // namespace lrpcsim::app
