#pragma once

#include "apps/scenario/scenario.hpp"

namespace lrpcsim::app {

// The scenario that `compare` runs: the same network, with every scheme in a form that checks its data, each with
// tune = "auto", and for as long as it takes to be precise. Plain mixing joins them, without a rank. Throws InputError.
Document comparison_of(Document document);

// The keys of [ring], [code] and [traffic] that the user set for all schemes, each with its value or "swept".
Json held_fixed_by(const Document& document);

// What a user could still change, though the scenario left it open and `compare` did not search it. Each is a phrase.
std::vector<std::string> not_searched_in(const Scenario& scenario, bool sends_files);

}  // namespace lrpcsim::app
