#include "channel/planning/packing.hpp"

#include <algorithm>
#include <map>
#include <utility>

namespace lrpcsim::channel {
namespace {

// Of the items that the same sets use alike, only the scarcest can bind.
std::vector<std::size_t> binding_items(const std::vector<Uses>& sets, const std::vector<double>& capacities) {
    std::map<std::size_t, Uses> sets_of;
    for (std::size_t j = 0; j < sets.size(); ++j) {
        for (const auto& [item, use] : sets[j]) sets_of[item][j] = use;
    }
    std::map<Uses, std::size_t> scarcest;
    for (const auto& [item, in] : sets_of) {
        std::size_t& known = scarcest.try_emplace(in, item).first->second;
        if (capacities[item] < capacities[known]) known = item;
    }
    std::vector<std::size_t> items;
    items.reserve(scarcest.size());
    for (const auto& entry : scarcest) items.push_back(entry.second);
    std::ranges::sort(items);
    return items;
}

}  // namespace

Optimum best_packing(const std::vector<Uses>& sets, const std::vector<double>& values,
                     const std::vector<double>& capacities) {
    const std::vector<std::size_t> items = binding_items(sets, capacities);
    LinearProgram program{values, std::vector(items.size(), std::vector<double>(sets.size()))};
    for (std::size_t j = 0; j < sets.size(); ++j) {
        for (const auto& [item, use] : sets[j]) {
            if (const auto at = std::ranges::lower_bound(items, item); at != items.end() && *at == item)
                program.rows[at - items.begin()][j] = use;
        }
    }
    for (const std::size_t item : items) program.limits.push_back(capacities[item]);
    Optimum optimum = maximize(std::move(program));
    std::vector<double> prices(capacities.size());
    for (std::size_t i = 0; i < items.size(); ++i) prices[items[i]] = optimum.prices[i];
    optimum.prices = std::move(prices);
    return optimum;
}

}  // namespace lrpcsim::channel
