#include "apps/views/tables/comparison_tables.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "apps/scenario/sweep.hpp"
#include "apps/study/results/ranking.hpp"
#include "apps/text/text.hpp"
#include "apps/text/units.hpp"
#include "apps/views/tables/comparison_notes.hpp"
#include "apps/views/tables/run_tables.hpp"

namespace lrpcsim::app {
namespace {

using Ranking = std::vector<const EntryResult*>;

// The keys that the search chose, as an entry of `schemes` would give them.
std::string chosen_text(const EntryResult& entry) {
    Json chosen = entry.tuned.is_null() ? Json::object() : entry.tuned;
    if (chosen.value("traffic.inner_parity", 1) == 0) chosen.erase("traffic.inner_parity");
    if (entry.parameters.guard > 0) chosen["code.guard"] = entry.parameters.guard;
    if (entry.guard_is_auto) chosen["code.guard"] = "auto";
    return tuned_text(chosen);
}

bool lacks_a_proof(const EntryResult& entry) {
    return entry.honest_bound_bps && !entry.is_safe();
}

// Some names hold a comma.
std::string name_of(const EntryResult& entry) {
    return entry.scheme.find(',') == std::string::npos ? entry.scheme : in_quotes(entry.scheme);
}

std::string lead_over(const EntryResult& first, const EntryResult& other) {
    const double ratio = first.best_goodput_bps() / other.best_goodput_bps();
    return ratio < 1.95 ? fmt::format(", {:.1f}% ahead of {}", 100 * (ratio - 1), name_of(other))
                        : fmt::format(", {:.1f} times as much as {}", ratio, name_of(other));
}

std::string why_not_ranked(const EntryResult& entry) {
    if (!entry.not_ranked.empty())
        return entry.not_ranked + (entry.outcomes.corrupted > 0 ? ", and delivered wrong data" : "");
    return entry.outcomes.corrupted > 0 ? "it delivered wrong data"
           : entry.goodput_bps == 0     ? "it delivered nothing"
           : entry.needs_duration       ? "the scenario has no duration"
                                        : "its rate never became steady";
}

std::string settings_cell(const EntryResult& entry) {
    // Where nothing gets through, no settings are the best.
    std::string text = entry.goodput_bps > 0 ? chosen_text(entry) : "";
    const std::string remark = !is_ranked(entry)      ? "not ranked: " + why_not_ranked(entry)
                               : lacks_a_proof(entry) ? "no proof of safety"
                                                      : "";
    return text + (text.empty() || remark.empty() ? "" : "; ") + remark;
}

// An entry that ties with the first of a group shares its rank. Entries without a place have 0.
std::vector<std::size_t> ranks_of(const Ranking& ranking) {
    std::vector<std::size_t> ranks;
    for (const EntryResult* entry : ranking) {
        const bool shares = !ranks.empty() && is_ranked(*entry) && are_tied(*entry, *ranking[ranks.back() - 1]);
        ranks.push_back(!is_ranked(*entry) ? 0 : shares ? ranks.back() : ranks.size() + 1);
    }
    return ranks;
}

// Empty if an LRPC scheme is among the winners, which the sentence has named.
std::string standing_of_lrpc(const Ranking& ranking) {
    const auto place =
        std::ranges::find_if(ranking, [](const EntryResult* one) { return one->type().code_family == "lrpc"; });
    if (place == ranking.end()) return "";
    if (!is_ranked(**place)) return "; LRPC is not ranked, since " + why_not_ranked(**place);
    const std::size_t rank = ranks_of(ranking)[std::size_t(place - ranking.begin())];
    if (rank == 1) return "";
    return fmt::format("; LRPC is number {}, {:.1f}% behind", rank,
                       100 * (1 - (*place)->best_goodput_bps() / ranking.front()->best_goodput_bps()));
}

// The entries that pass a test and have the best rank among those that do.
template <class Test>
Ranking best_of(const Ranking& ranking, const Test& test) {
    const std::vector<std::size_t> ranks = ranks_of(ranking);
    Ranking best;
    for (std::size_t i = 0, rank = 0; i < ranking.size() && ranks[i] > 0; ++i) {
        if (!test(*ranking[i]) || (rank > 0 && ranks[i] != rank)) continue;
        rank = ranks[i];
        best.push_back(ranking[i]);
    }
    return best;
}

std::string claim_for(const Ranking& best) {
    // Goodput alone would hide that winners without feedback drop much of the data.
    const bool all_lose_data = std::ranges::all_of(
        best, [](const EntryResult* one) { return one->failure_rate > 0.02 && !one->on_time_share; });
    std::vector<std::string> names;
    for (const EntryResult* one : best) {
        std::vector<std::string> caveats;
        if (all_lose_data)
            caveats.push_back(
                fmt::format("which loses {:.0f}% of the generations", 100 * one->failure_rate.value_or(0)));
        if (lacks_a_proof(*one)) caveats.emplace_back("with no proof of safety");
        names.push_back(name_of(*one) + (caveats.empty() ? "" : fmt::format(" ({})", fmt::join(caveats, ", "))));
    }
    const RateUnit unit = rate_unit({*best.front()});
    return fmt::format("{} {} {} {}", listed(names), best.size() == 1 ? "wins with" : "tie near",
                       format_number(best.front()->best_goodput_bps() / unit.bps), unit.name);
}

std::string sentence_for(const Ranking& ranking) {
    const EntryResult& first = *ranking.front();
    if (first.needs_duration)
        return "No winner can be named, since a link may change with time; set duration, so that every scheme meets "
               "the same changes.";
    bool has_wrong_data = false;
    for (const EntryResult* one : ranking) {
        if (!one->not_ranked.empty()) continue;
        has_wrong_data |= one->outcomes.corrupted > 0;
        if (one->is_unsteady() && one->outcomes.corrupted == 0 && one->goodput_bps > 0.5 * first.best_goodput_bps())
            return fmt::format("No winner can be named, since the rate of {} never became steady.", name_of(*one));
    }
    if (!is_ranked(first))
        return has_wrong_data ? "No scheme delivers only right data." : "No scheme delivers the data.";
    const Ranking winners = best_of(ranking, [](const EntryResult&) { return true; });
    // With attackers, the answer depends on whether source and sinks can share a secret.
    if (first.honest_bound_bps && std::ranges::all_of(winners, &EntryResult::needs_a_secret)) {
        const Ranking open = best_of(ranking, std::not_fn(&EntryResult::needs_a_secret));
        return fmt::format("{}; without a shared key or a secret code, {}.", claim_for(winners),
                           open.empty() ? "no scheme has a rank" : claim_for(open));
    }
    const bool has_next = winners.size() < ranking.size() && is_ranked(*ranking[winners.size()]);
    return claim_for(winners) + (has_next ? lead_over(first, *ranking[winners.size()]) : "") +
           standing_of_lrpc(ranking) + ".";
}

}  // namespace

std::vector<Comparison::Answer> answers_for(const std::vector<EntryResult>& entries) {
    std::vector<Comparison::Answer> answers;
    for (const Ranking& ranking : rankings(entries)) {
        Comparison::Answer& answer =
            answers.emplace_back(Comparison::Answer{ranking.front()->point, {}, sentence_for(ranking)});
        for (const EntryResult* entry : ranking) {
            if (is_ranked(*entry)) answer.ranking.push_back(entry->scheme);
        }
    }
    return answers;
}

Table ranked_table(const Results& results) {
    const RateUnit unit = rate_unit(results.entries);
    Table table;
    for (const auto& item : results.entries.front().point.items()) table.heading.push_back(item.key());
    const bool has_deadline =
        std::ranges::all_of(results.entries, [](const EntryResult& one) { return one.on_time_share.has_value(); });
    const bool has_rate =
        std::ranges::all_of(results.entries, [](const EntryResult& one) { return one.offered_bps.has_value(); });
    table.heading.insert(table.heading.end(),
                         {"rank", "scheme", "goodput " + unit.name, "+/- 95%", has_deadline ? "on time" : "delivered",
                          has_rate ? "delay ms" : "latency ms", "payload B", "best settings"});
    const bool has_rank_bound =
        std::ranges::any_of(results.entries, [](const EntryResult& one) { return one.rank_bound_bps.has_value(); });
    const auto before_the_last = [](std::vector<std::string>& cells) { return cells.end() - 4; };
    if (has_rank_bound) table.heading.insert(before_the_last(table.heading), "of rank bound");
    table.point_columns = results.entries.front().point.size();
    table.expendable = {"payload B", "delivered", "latency ms", "delay ms", "of rank bound"};
    for (const Ranking& ranking : rankings(results.entries)) {
        const std::vector<std::size_t> ranks = ranks_of(ranking);
        for (std::size_t place = 0; place < ranking.size(); ++place) {
            const EntryResult& entry = *ranking[place];
            const std::optional<EntryResult::Latency>& delay = has_rate ? entry.delay_s : entry.latency_s;
            std::vector<std::string>& row = table.rows.emplace_back();
            for (const Json& value : entry.point) row.push_back(plain_text(value));
            row.insert(row.end(), {is_ranked(entry) ? std::to_string(ranks[place]) : "-", entry.scheme,
                                   goodput_cell(entry, unit), interval_cell(entry, unit),
                                   fmt::format("{:.1f}%", 100 * (has_deadline ? entry.on_time_share.value_or(0)
                                                                              : 1 - entry.failure_rate.value_or(0))),
                                   delay ? format_number(delay->mean * 1e3) : "-",
                                   fmt::format("{:.0f}", entry.payload_bytes), settings_cell(entry)});
            if (has_rank_bound) row.insert(before_the_last(row), rank_bound_cell(entry));
        }
    }
    return table;
}

std::vector<std::string> comparison_lines(const Results& results) {
    const Comparison comparison = results.comparison.value_or(Comparison{});
    std::vector<std::string> lines;
    for (const Comparison::Answer& answer : comparison.answers)
        lines.push_back((answer.point.empty() ? "" : "With " + point_text(answer.point) + ": ") + answer.sentence);
    std::ranges::move(comparison_notes(results), std::back_inserter(lines));
    return lines;
}

}  // namespace lrpcsim::app
