#include "apps/study/results/crossover.hpp"

#include <algorithm>
#include <set>
#include <tuple>

#include "apps/scenario/sweep.hpp"
#include "apps/study/results/ranking.hpp"
#include "channel/links/link.hpp"

namespace lrpcsim::app {
namespace {

void choose_key(const std::vector<EntryResult>& entries, Curves& curves) {
    std::optional<std::tuple<bool, bool, bool, std::size_t>> best;
    for (const auto& item : entries.at(0).point.items()) {
        std::set<Json> values;
        for (const EntryResult& entry : entries) values.insert(entry.point.at(item.key()));
        const bool numeric = std::all_of(values.begin(), values.end(),
                                         [](const Json& value) { return numeric_value(value).has_value(); });
        const std::tuple score{values.size() > 1, numeric, !is_ring_key(item.key()), numeric ? values.size() : 0};
        if (best && score <= *best) continue;
        best = score;
        curves.key = item.key();
        curves.numeric = numeric;
    }
}

template <class Item, class Member, class Value>
Item& find_or_add(std::vector<Item>& items, Member member, const Value& value) {
    const auto found =
        std::find_if(items.begin(), items.end(), [&](const Item& item) { return item.*member == value; });
    return found != items.end() ? *found : items.emplace_back(Item{value});
}

// Points where the two are level are passed over.
Crossover compare(const Curves& curves, const Json& others, const Curves::Curve& ours, const Curves::Curve& theirs) {
    Crossover crossover{ours.scheme, theirs.scheme, curves.key, others};
    const auto lead_at = [&](std::size_t i) {
        return ours.entries[i]->best_goodput_bps() - theirs.entries[i]->best_goodput_bps();
    };
    const auto overlap_at = [&](std::size_t i) { return are_tied(*ours.entries[i], *theirs.entries[i]); };
    std::optional<std::size_t> last;
    for (std::size_t i = 0; i < ours.entries.size(); ++i) {
        const double lead = lead_at(i);
        if (lead == 0) continue;
        if (!last) {
            crossover.ahead_at_first = lead > 0;
        } else if (const double before = lead_at(*last); (lead > 0) != (before > 0)) {
            const Json &from = ours.entries[*last]->point.at(curves.key), &to = ours.entries[i]->point.at(curves.key);
            const double start = numeric_value(from).value_or(0), end = numeric_value(to).value_or(0);
            crossover.changes.push_back({lead > 0,
                                         {from, to},
                                         start + (end - start) * before / (before - lead),
                                         overlap_at(*last) || overlap_at(i)});
        }
        last = i;
    }
    return crossover;
}

bool is_steady(const Curves::Curve& curve) {
    return std::ranges::none_of(curve.entries,
                                [](const EntryResult* one) { return one->is_unsteady() || one->needs_duration; });
}

bool is_lrpc(const Curves::Curve& curve) {
    return curve.entries.front()->type().code_family == "lrpc";
}

}  // namespace

bool is_ring_key(std::string_view key) {
    return key == "ring" || key.starts_with("ring.");
}

bool is_count(std::string_view key, const Json& value) {
    // Some keys take fractions too, though a sweep may give them only whole numbers.
    static const std::set<std::string_view> measures{"ack_loss",  "deadline", "delay",        "duration",   "pollute",
                                                     "precision", "rate",     "replan_delay", "symbol_rate"};
    const auto is_link_measure = [&](const channel::LinkKey& known) {
        using Kind = channel::LinkKey::Kind;
        return key.ends_with("." + std::string(known.name)) &&
               (known.kind == Kind::number || known.kind == Kind::probability || known.kind == Kind::duration);
    };
    return value.is_number_integer() && !measures.contains(key.substr(key.rfind('.') + 1)) &&
           std::ranges::none_of(channel::link_keys(), is_link_measure);
}

Curves curves_of(const std::vector<EntryResult>& entries) {
    Curves curves;
    choose_key(entries, curves);
    for (const EntryResult& entry : entries) {
        Json others = entry.point;
        others.erase(curves.key);
        Curves::Group& group = find_or_add(curves.groups, &Curves::Group::others, others);
        find_or_add(group.curves, &Curves::Curve::scheme, entry.scheme).entries.push_back(&entry);
    }
    for (Curves::Group& group : curves.groups) {
        for (std::size_t i = 0; i < group.curves.size() && curves.numeric; ++i) {
            std::stable_sort(group.curves[i].entries.begin(), group.curves[i].entries.end(),
                             [&](const EntryResult* a, const EntryResult* b) {
                                 return numeric_value(a->point.at(curves.key)) < numeric_value(b->point.at(curves.key));
                             });
        }
    }
    return curves;
}

std::vector<Crossover> find_crossovers(const std::vector<EntryResult>& entries) {
    const Curves curves = curves_of(entries);
    std::vector<Crossover> found;
    for (const Curves::Group& group : curves.groups) {
        for (const Curves::Curve& ours : group.curves) {
            if (!curves.numeric || ours.entries.size() < 2 || !is_lrpc(ours) || !is_steady(ours)) continue;
            for (const Curves::Curve& theirs : group.curves) {
                if (!is_lrpc(theirs) && is_steady(theirs)) found.push_back(compare(curves, group.others, ours, theirs));
            }
        }
    }
    return found;
}

std::vector<Winners> find_winners(const std::vector<EntryResult>& entries) {
    std::vector<Winners> found;
    for (std::vector<const EntryResult*>& ranked : rankings(entries)) {
        if (ranked.size() < 2) return {};
        Winners& winners = found.emplace_back(Winners{ranked[0]->point});
        // A scheme that an attacker has fooled cannot win, whatever else it delivered.
        std::erase_if(ranked, [](const EntryResult* one) {
            return !one->not_ranked.empty() || (one->honest_bound_bps && one->outcomes.corrupted > 0);
        });
        if (ranked.empty()) continue;
        std::ranges::stable_sort(ranked, std::greater(), &EntryResult::best_goodput_bps);
        const bool all_steady = std::ranges::all_of(
            ranked, [](const EntryResult* one) { return one->steady_goodput_bps && !one->needs_duration; });
        const double best = ranked[0]->best_goodput_bps(),
                     second = ranked.size() > 1 ? ranked[1]->best_goodput_bps() : 0;
        if (!all_steady || best == 0) continue;
        for (const EntryResult* one : ranked) {
            if (are_tied(*one, *ranked[0])) winners.schemes.push_back(one->scheme);
        }
        if (second > 0) winners.lead = best / second - 1;
    }
    return found;
}

}  // namespace lrpcsim::app
