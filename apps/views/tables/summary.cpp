#include "apps/views/tables/summary.hpp"

#include <algorithm>
#include <map>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "apps/study/results/crossover.hpp"
#include "apps/study/results/ranking.hpp"
#include "apps/text/text.hpp"
#include "apps/views/tables/findings.hpp"

namespace lrpcsim::app {
namespace {

using Names = std::vector<std::string>;

constexpr std::size_t most_standings = 12;

// Names may hold commas of their own.
std::string quoted_list(Names names) {
    for (std::string& name : names) name = in_quotes(name);
    return listed(names);
}

Names winners_at(const Results& results, const Json& point) {
    const auto found = std::ranges::find(results.winners, point, &Winners::point);
    return found == results.winners.end() ? Names() : found->schemes;
}

std::string claim(const Names& best, bool has_other_ties) {
    if (best.size() > 1) return quoted_list(best) + " tie for the highest goodput";
    return quoted_list(best) +
           (has_other_ties ? " has the highest goodput, or ties for it" : " has the highest goodput");
}

// A sentence for each stretch of the sweep, which goes on for as long as some scheme stays among the best.
Names winners_along(const Results& results, const Curves& curves) {
    const std::vector<const EntryResult*>& points = curves.groups.front().curves.front().entries;
    const auto value_at = [&](std::size_t i) { return plain_text(points[i]->point.at(curves.key)); };
    Names lines;
    for (std::size_t first = 0, end = 1; first < points.size(); first = end++) {
        Names best = winners_at(results, points[first]->point);
        std::size_t most_tied = best.size();
        for (; end < points.size(); ++end) {
            const Names here = winners_at(results, points[end]->point);
            Names still = best;
            std::erase_if(still, [&](const std::string& name) { return std::ranges::count(here, name) == 0; });
            if (still.empty() || !curves.numeric) break;
            best = still;
            most_tied = std::max(most_tied, here.size());
        }
        if (best.empty()) continue;
        const std::string where =
            curves.key.empty() ? ""
            : end == first + 1 ? fmt::format("At {} = {}, ", curves.key, value_at(first))
                               : fmt::format("From {} = {} to {}, ", curves.key, value_at(first), value_at(end - 1));
        lines.push_back(where + claim(best, most_tied > best.size()) + ".");
    }
    return lines;
}

// For several swept keys.
Names winners_by_count(const Results& results) {
    std::map<std::string, std::size_t> wins;
    for (const Winners& winners : results.winners) {
        for (const std::string& name : winners.schemes) ++wins[name];
    }
    std::map<std::size_t, Names, std::greater<>> by_count;
    for (const auto& [name, count] : wins) by_count[count].push_back(name);
    Names parts;
    for (const auto& [count, names] : by_count) parts.push_back(fmt::format("{} at {}", quoted_list(names), count));
    if (parts.empty()) return {};
    return {fmt::format("Of the {} points, these schemes have the highest goodput or tie for it: {}.",
                        results.winners.size(), fmt::join(parts, "; "))};
}

// A change of lead counts only between two points at which the schemes do not tie.
void add_standing(std::vector<Finding>& findings, const Curves& curves, const Crossover& pair) {
    // The crossovers of a saved study may lie along another key.
    const auto group = std::ranges::find(curves.groups, pair.point, &Curves::Group::others);
    if (group == curves.groups.end()) return;
    const auto& ours = std::ranges::find(group->curves, pair.scheme, &Curves::Curve::scheme)->entries;
    const auto& theirs = std::ranges::find(group->curves, pair.rival, &Curves::Curve::scheme)->entries;
    const auto is_ahead = [&](std::size_t i) { return ours[i]->best_goodput_bps() > theirs[i]->best_goodput_bps(); };
    const auto value_at = [&](std::size_t i) { return plain_text(ours[i]->point.at(curves.key)); };
    const auto add = [&](const char* verb, const std::string& tail) {
        findings.push_back({pair.scheme, verb, pair.rival, tail, pair.point});
    };
    // With one swept key, the sentences before have named it.
    const std::string key = pair.point.empty() ? "" : curves.key + " = ";
    const std::size_t count_before = findings.size();
    std::optional<std::size_t> last;
    bool ties = false;
    for (std::size_t i = 0; i < ours.size(); ++i) {
        if (are_tied(*ours[i], *theirs[i])) {
            ties = true;
            continue;
        }
        if (last && is_ahead(*last) != is_ahead(i))
            add(is_ahead(i) ? "overtakes" : "falls behind",
                fmt::format(" between {}{} and {}", key, value_at(*last), value_at(i)));
        last = i;
    }
    if (findings.size() > count_before) return;
    const char* const if_ahead = ties ? "is never behind" : "is always ahead of";
    const char* const if_behind = ties ? "is never ahead of" : "is always behind";
    add(!last ? "always ties with" : is_ahead(*last) ? if_ahead : if_behind, "");
}

// A line for each LRPC scheme and each set of curves on which the same is true of it.
Names standings(const Results& results, const Curves& curves) {
    std::vector<Finding> findings;
    for (const Crossover& pair : results.crossovers) add_standing(findings, curves, pair);
    // Changes of lead come first.
    std::stable_partition(findings.begin(), findings.end(), [](const Finding& one) { return !one.tail.empty(); });
    Names lines;
    std::map<std::string, std::size_t> places;
    for (const MergedFinding& one : merged(findings, curves)) {
        const std::string subject = (one.where.empty() ? "" : one.where + ", ") + in_quotes(one.scheme);
        const auto [place, is_new] = places.emplace(subject, lines.size());
        (is_new ? lines.emplace_back(subject) : lines[place->second] += " It") +=
            fmt::format(" {} {}{}.", one.verb, quoted_list(one.rivals), one.tail);
    }
    if (curves.groups.size() > 1 && lines.size() > most_standings) {
        lines.resize(most_standings);
        lines.emplace_back("The results in JSON have the other crossovers.");
    }
    return lines;
}

}  // namespace

std::vector<std::string> summary_lines(const Results& results) {
    const Curves curves = curves_of(results.entries);
    Names lines = curves.groups.size() > 1 ? winners_by_count(results) : winners_along(results, curves);
    std::ranges::move(standings(results, curves), std::back_inserter(lines));
    return lines;
}

}  // namespace lrpcsim::app
