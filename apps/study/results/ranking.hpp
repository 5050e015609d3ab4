#pragma once

#include "apps/study/results/results.hpp"

namespace lrpcsim::app {

// Whether `compare` gives an entry a place: it has a steady rate above zero, its sinks accepted no wrong data, and it
// met the same links as the others. Its settings may rule out a place too.
bool is_ranked(const EntryResult& entry);

// For each point, its entries from the best to the worst, with those that have no place at the end.
std::vector<std::vector<const EntryResult*>> rankings(const std::vector<EntryResult>& entries);

// Whether the intervals of two ranked entries leave their order in doubt.
bool are_tied(const EntryResult& a, const EntryResult& b);

}  // namespace lrpcsim::app
