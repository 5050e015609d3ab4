#pragma once

#include "apps/study/results/results.hpp"

namespace lrpcsim::app {

// The keys of the ring name a category, though their values are numbers.
bool is_ring_key(std::string_view key);
// Whether a swept value is a whole number of a key that takes no others, such as a rank.
bool is_count(std::string_view key, const Json& value);

// The results of a sweep as curves along one key. Of the keys that vary, it is the quantity with the most values;
// or else such a key of the ring; or else the first.
struct Curves {
    std::string key;  // empty without a sweep
    bool numeric = false;

    struct Curve {
        std::string scheme;
        std::vector<const EntryResult*> entries;  // in rising order of a numeric key
    };
    struct Group {
        Json others;  // the values of the other swept keys
        std::vector<Curve> curves;
    };
    std::vector<Group> groups;
};
// `entries` must not be empty, and must outlive the curves, which point into it.
Curves curves_of(const std::vector<EntryResult>& entries);

// For each LRPC scheme and each scheme of another kind, where the lead in goodput changes along Curves::key.
std::vector<Crossover> find_crossovers(const std::vector<EntryResult>& entries);
// The winners at each point of the sweep. Empty unless every point has several schemes.
std::vector<Winners> find_winners(const std::vector<EntryResult>& entries);

}  // namespace lrpcsim::app
