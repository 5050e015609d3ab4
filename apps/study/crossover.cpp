#include "apps/study/crossover.hpp"

#include <algorithm>
#include <set>

#include <fmt/format.h>

#include "apps/scenario/sweep.hpp"
#include "apps/text/units.hpp"

namespace lrpcsim::app {
namespace {

void choose_key(const Json& entries, Curves& curves) {
    std::size_t best = 0;
    for (const auto& item : entries.at(0).at("point").items()) {
        std::set<Json> values;
        for (const Json& entry : entries) values.insert(entry.at("point").at(item.key()));
        const bool numeric = std::all_of(values.begin(), values.end(),
                                         [](const Json& value) { return numeric_value(value).has_value(); });
        const std::size_t score = numeric ? 1 + values.size() : 1;
        if (score <= best) continue;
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

double lead_of(const Json& ours, const Json& theirs) {
    return ours.at("goodput_bps").get<double>() - theirs.at("goodput_bps").get<double>();
}

bool intervals_overlap(const Json& a, const Json& b) {
    const Json &first = a.at("goodput_interval_bps"), &second = b.at("goodput_interval_bps");
    return !first.is_null() && !second.is_null() && first[0] <= second[1] && second[0] <= first[1];
}

// Points where the two are level are passed over.
Json compare(const Curves& curves, const Json& others, const Curves::Curve& ours, const Curves::Curve& theirs) {
    Json json{{"scheme", ours.scheme}, {"rival", theirs.scheme},    {"key", curves.key},
              {"point", others},       {"ahead_at_first", nullptr}, {"changes", Json::array()}};
    std::optional<std::size_t> last;
    for (std::size_t i = 0; i < ours.entries.size(); ++i) {
        const double lead = lead_of(*ours.entries[i], *theirs.entries[i]);
        if (lead == 0) continue;
        const double before = last ? lead_of(*ours.entries[*last], *theirs.entries[*last]) : lead;
        if (!last) json["ahead_at_first"] = lead > 0;
        if (last && (lead > 0) != (before > 0)) {
            const Json &from = ours.entries[*last]->at("point").at(curves.key),
                       &to = ours.entries[i]->at("point").at(curves.key);
            const double start = numeric_value(from).value_or(0), end = numeric_value(to).value_or(0);
            const bool clear = !intervals_overlap(*ours.entries[*last], *theirs.entries[*last]) &&
                               !intervals_overlap(*ours.entries[i], *theirs.entries[i]);
            json["changes"].push_back({{"overtakes", lead > 0},
                                       {"between", Json::array({from, to})},
                                       {"estimate", start + (end - start) * before / (before - lead)},
                                       {"intervals_overlap", !clear}});
        }
        last = i;
    }
    return json;
}

}  // namespace

Curves curves_of(const Json& entries) {
    Curves curves;
    choose_key(entries, curves);
    for (const Json& entry : entries) {
        Json others = entry.at("point");
        others.erase(curves.key);
        Curves::Group& group = find_or_add(curves.groups, &Curves::Group::others, others);
        find_or_add(group.curves, &Curves::Curve::scheme, entry.at("scheme").get<std::string>())
            .entries.push_back(&entry);
    }
    for (Curves::Group& group : curves.groups) {
        for (std::size_t i = 0; i < group.curves.size() && curves.numeric; ++i) {
            std::stable_sort(
                group.curves[i].entries.begin(), group.curves[i].entries.end(), [&](const Json* a, const Json* b) {
                    return numeric_value(a->at("point").at(curves.key)) < numeric_value(b->at("point").at(curves.key));
                });
        }
    }
    return curves;
}

Json find_crossovers(const Json& entries) {
    const Curves curves = curves_of(entries);
    Json found = Json::array();
    for (const Curves::Group& group : curves.groups) {
        for (const Curves::Curve& ours : group.curves) {
            if (!curves.numeric || ours.entries.size() < 2 || ours.entries.front()->at("kind") != "lrpc") continue;
            for (const Curves::Curve& theirs : group.curves) {
                if (theirs.entries.front()->at("kind") != "lrpc")
                    found.push_back(compare(curves, group.others, ours, theirs));
            }
        }
    }
    return found;
}

std::string crossover_sentence(const Json& crossover) {
    const std::string scheme = crossover.at("scheme"), rival = crossover.at("rival"), key = crossover.at("key");
    const std::string where = crossover.at("point").empty() ? "" : "With " + point_text(crossover.at("point")) + ": ";
    if (crossover.at("changes").empty()) {
        const Json& ahead = crossover.at("ahead_at_first");
        return fmt::format("{}{} is {} {} over the whole sweep.", where, scheme,
                           ahead.is_null() ? "level with"
                           : ahead == true ? "never behind"
                                           : "never ahead of",
                           rival);
    }
    std::vector<std::string> parts;
    for (const Json& change : crossover.at("changes")) {
        const Json& between = change.at("between");
        // In the unit that the user wrote.
        const std::string last = plain_text(between[1]);
        const NumberAndUnit written = split_unit(last);
        const double end = numeric_value(between[1]).value_or(0),
                     scale = written.unit.empty() || end == 0 ? 1 : parse_number(written.number) / end;
        const std::string estimate =
            fmt::format(", near {:.3g}{}", change.at("estimate").get<double>() * scale, written.unit);
        parts.push_back(fmt::format("{} {} between {}{} and {}{}{}",
                                    change.at("overtakes") == true ? "overtakes" : "falls behind",
                                    parts.empty() ? rival : "it", parts.empty() ? key + " = " : "",
                                    plain_text(between[0]), plain_text(between[1]), estimate,
                                    change.at("intervals_overlap") == true ? " (the intervals overlap)" : ""));
    }
    return fmt::format("{}{} {}.", where, scheme, fmt::join(parts, "; and "));
}

}  // namespace lrpcsim::app
