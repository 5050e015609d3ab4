#include "apps/views/tables/comparison_notes.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "apps/scenario/sweep.hpp"
#include "apps/study/results/ranking.hpp"
#include "apps/text/text.hpp"
#include "apps/views/tables/table.hpp"

namespace lrpcsim::app {
namespace {

using Sentences = std::vector<std::string>;

constexpr std::size_t most_links_named = 6;

void add_once(Sentences& names, const std::string& scheme) {
    const std::string name = scheme.find(',') == std::string::npos ? scheme : in_quotes(scheme);
    if (std::ranges::count(names, name) == 0) names.push_back(name);
}

// Whether the checksum alone vouched for nearly all that a coded scheme delivered, so that it acted as `uncoded` does.
bool has_idle_decoder(const EntryResult& entry) {
    const auto unaided = entry.decoders.find("checksum");
    return unaided != entry.decoders.end() && double(unaided->second) >= 0.99 * double(entry.outcomes.delivered);
}

// Says which schemes have which remark. In a sweep it names the points too, unless a remark holds at
// all of them. `remark_on` gives nothing for an entry that needs none.
template <class Remark>
void add_remarks(const Results& results, const Remark& remark_on, Sentences& lines) {
    const std::vector<std::vector<const EntryResult*>> points = rankings(results.entries);
    std::map<std::string, Sentences> points_by_sentence;
    for (const std::vector<const EntryResult*>& ranking : points) {
        std::map<std::string, Sentences> names_by_remark;
        for (const EntryResult* entry : ranking) {
            if (const std::string remark = is_ranked(*entry) ? remark_on(*entry, ranking) : ""; !remark.empty())
                add_once(names_by_remark[remark], entry->scheme);
        }
        for (auto& [remark, names] : names_by_remark) {
            std::ranges::sort(names);
            points_by_sentence[listed(names) + " " + remark].push_back(point_text(ranking.front()->point));
        }
    }
    for (const auto& [sentence, where] : points_by_sentence) {
        lines.push_back(where.size() == points.size() ? sentence + "."
                        : where.size() == 1
                            ? fmt::format("With {}, {}.", where.front(), sentence)
                            : fmt::format("At {} of the {} points, {}.", where.size(), points.size(), sentence));
    }
}

std::string links_left_out(const EntryResult& entry, const std::vector<const EntryResult*>& ranking) {
    std::map<std::size_t, std::string> unused;
    for (const EntryResult* other : ranking) {
        for (const EntryResult::OnLink& link : other->links) unused[link.link] = link.from + " -> " + link.to;
    }
    for (const EntryResult::OnLink& link : entry.links) unused.erase(link.link);
    if (unused.empty()) return {};
    Sentences names;
    for (const auto& [index, name] : unused) names.push_back(name);
    return "left out " + (names.size() > most_links_named ? counted(names.size(), "link") : listed(names)) +
           ", which others use";
}

// Empty unless the errors are drawn for each generation, and the schemes were given one length for that reason.
std::string one_length_line(const Results& results) {
    std::set<std::size_t> sizes, budgets;
    for (const EntryResult& entry : results.entries) {
        if (!entry.errors_by_generation) continue;
        sizes.insert(entry.data_packets());
        budgets.insert(entry.parameters.feedback == "none" ? entry.parameters.packets.value_or(0) : 0);
    }
    if (sizes.empty()) return {};
    const bool fixes_packets =
        results.comparison && results.comparison->held_fixed.contains("traffic.packets") && !budgets.contains(0);
    const std::set<std::size_t>& lengths = fixes_packets ? budgets : sizes;
    return fmt::format(
        "Rank errors are drawn for each generation, so all schemes have the same {}{} in one. {} sets that number, and "
        "rank_error.block makes a channel on which each scheme may choose its own.",
        lengths.size() == 1 ? fmt::format("{} ", *lengths.begin()) : "number of ",
        fixes_packets ? "packets" : "data packets", fixes_packets ? "traffic.packets" : "code.k");
}

}  // namespace

Sentences comparison_notes(const Results& results) {
    const Comparison comparison = results.comparison.value_or(Comparison{});
    const auto any = [&](const auto& test) { return std::ranges::any_of(results.entries, test); };
    Sentences lines;
    if (std::string line = one_length_line(results); !line.empty() && !comparison.not_searched.empty())
        lines.push_back(std::move(line));
    add_remarks(results, links_left_out, lines);
    add_remarks(
        results,
        [](const EntryResult& entry, const auto&) {
            return has_idle_decoder(entry) ? "needed the outer code in under 1% of generations" : "";
        },
        lines);
    lines.emplace_back(any([](const EntryResult& one) { return !one.not_ranked.empty(); })
                           ? "Every ranked scheme checks its data, by a checksum, a tag or its code. Plain mixing "
                             "checks nothing, and uses every link."
                           : "Every scheme checks its data, by a checksum, a tag or its code.");
    if (any([](const EntryResult& one) { return one.honest_bound_bps.has_value(); }))
        lines.emplace_back(
            "The ranking holds for this scenario's attack. A scheme with no proof of safety may fall to another.");
    if (!comparison.held_fixed.empty())
        lines.push_back("The scenario held these settings fixed, and other values could change the order: " +
                        point_text(comparison.held_fixed) + ".");
    if (!comparison.not_searched.empty())
        lines.push_back(fmt::format("Not searched: {}.", fmt::join(comparison.not_searched, "; ")));
    return lines;
}

std::string search_line(const Results& results) {
    if (results.stopped_by == "interrupt")
        return "Interrupted: this is the ranking so far. Figures may come from the search's own short trials, which "
               "flatter the settings that won them, and a scheme that had no whole trial is left out.";
    if (!results.stopped_by.empty())
        return "The time limit ended the search, so better settings may exist, and intervals may be wider than "
               "precision asks.";
    Sentences names;
    for (const SearchSummary& search : results.searches) {
        if (search.end == SearchSummary::work) add_once(names, results.entries.at(search.entry).scheme);
    }
    if (names.empty()) return {};
    return fmt::format(
        "The search for {} reached its limit of work, so better settings may exist; a search_effort of 4 allows four "
        "times as much.",
        listed(names));
}

}  // namespace lrpcsim::app
