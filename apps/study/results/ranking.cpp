#include "apps/study/results/ranking.hpp"

namespace lrpcsim::app {

bool is_ranked(const EntryResult& entry) {
    return entry.not_ranked.empty() && !entry.is_unsteady() && !entry.needs_duration && entry.outcomes.corrupted == 0 &&
           entry.goodput_bps > 0;
}

std::vector<std::vector<const EntryResult*>> rankings(const std::vector<EntryResult>& entries) {
    std::vector<std::vector<const EntryResult*>> all;
    for (const EntryResult& entry : entries) {
        if (all.empty() || all.back().front()->point != entry.point) all.emplace_back();
        all.back().push_back(&entry);
    }
    for (std::vector<const EntryResult*>& ranking : all)
        std::ranges::stable_sort(ranking, std::greater(), [](const EntryResult* one) {
            return std::pair(is_ranked(*one), one->best_goodput_bps());
        });
    return all;
}

// Rates that differ by rounding alone are a tie, though their intervals have no width.
bool are_tied(const EntryResult& a, const EntryResult& b) {
    const auto interval = [](const EntryResult& entry) {
        const double value = entry.best_goodput_bps();
        const Interval own = entry.steady_goodput_interval_bps.value_or(Interval{value, value});
        return Interval{own[0] - 5e-5 * value, own[1] + 5e-5 * value};
    };
    return interval(a)[0] <= interval(b)[1] && interval(b)[0] <= interval(a)[1];
}

}  // namespace lrpcsim::app
