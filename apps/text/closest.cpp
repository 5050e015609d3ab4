// Suggestions for a misspelt word.
#include <algorithm>
#include <numeric>

#include "apps/text/text.hpp"

namespace lrpcsim::app {
namespace {

// Counts insertions, deletions, changes and swaps of neighbours.
std::size_t edit_distance(std::string_view a, std::string_view b) {
    std::vector<std::size_t> older(b.size() + 1), previous(b.size() + 1), row(b.size() + 1);
    std::iota(row.begin(), row.end(), std::size_t{0});
    for (std::size_t i = 1; i <= a.size(); ++i) {
        older.swap(previous);
        previous.swap(row);
        row[0] = i;
        for (std::size_t j = 1; j <= b.size(); ++j) {
            row[j] = std::min({previous[j] + 1, row[j - 1] + 1, previous[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
                row[j] = std::min(row[j], older[j - 2] + 1);
            }
        }
    }
    return row.back();
}

}  // namespace

std::string closest(std::string_view word, const std::vector<std::string>& candidates) {
    constexpr std::size_t longest_word = 64;  // the distance takes quadratic time
    if (word.size() > longest_word) return {};
    const std::string wanted = lowercase(word);
    std::size_t too_far = 1 + std::min<std::size_t>(3, (word.size() + 1) / 3);
    std::string best;
    for (const std::string& candidate : candidates) {
        if (candidate.size() >= word.size() + too_far || word.size() >= candidate.size() + too_far) continue;
        if (const std::size_t distance = edit_distance(wanted, lowercase(candidate)); distance < too_far) {
            too_far = distance;
            best = candidate;
        }
    }
    return best;
}

}  // namespace lrpcsim::app
