#include "apps/views/tables/comparison_tables.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "apps/scenario/sweep.hpp"
#include "apps/study/results/ranking.hpp"
#include "apps/text/text.hpp"
#include "apps/text/units.hpp"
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

std::string lead_over(const EntryResult& first, const EntryResult& other) {
    const double ratio = first.best_goodput_bps() / other.best_goodput_bps();
    return ratio < 1.95 ? fmt::format(", {:.1f}% ahead of {}", 100 * (ratio - 1), other.scheme)
                        : fmt::format(", {:.1f} times as much as {}", ratio, other.scheme);
}

std::string why_not_ranked(const EntryResult& entry) {
    return entry.outcomes.corrupted > 0 ? "it delivered wrong data"
           : entry.goodput_bps == 0     ? "it delivered nothing"
           : entry.needs_duration       ? "the scenario has no duration"
                                        : "its rate never became steady";
}

// Whether the checksum alone vouched for nearly all that a coded scheme delivered, so that it acted as `uncoded` does.
bool has_idle_decoder(const EntryResult& entry) {
    const auto unaided = entry.decoders.find("checksum");
    return unaided != entry.decoders.end() && double(unaided->second) >= 0.99 * double(entry.outcomes.delivered);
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

std::string standing_of_lrpc(const Ranking& ranking) {
    const auto place =
        std::ranges::find_if(ranking, [](const EntryResult* one) { return one->type().code_family == "lrpc"; });
    if (place == ranking.end()) return "";
    const EntryResult &lrpc = **place, &first = *ranking.front();
    if (!is_ranked(lrpc)) return "; LRPC is not ranked, since " + why_not_ranked(lrpc);
    const std::string idle = "its decoder was needed in under 1% of generations";
    if (are_tied(lrpc, first)) return has_idle_decoder(lrpc) ? "; LRPC is in the tie, but " + idle : "";
    return fmt::format("; LRPC is number {} of {}, {:.1f}% behind{}",
                       ranks_of(ranking)[std::size_t(place - ranking.begin())], ranking.size(),
                       100 * (1 - lrpc.best_goodput_bps() / first.best_goodput_bps()),
                       has_idle_decoder(lrpc) ? ", and " + idle : "");
}

std::string sentence_for(const Ranking& ranking) {
    const EntryResult& first = *ranking.front();
    if (first.needs_duration)
        return "No winner can be named, since a link may change with time; set duration, so that every scheme meets "
               "the same changes.";
    for (const EntryResult* one : ranking) {
        const bool may_be_best =
            one->is_unsteady() && one->outcomes.corrupted == 0 && one->goodput_bps > 0.5 * first.best_goodput_bps();
        if (may_be_best)
            return fmt::format("No winner can be named, since the rate of {} never became steady.", one->scheme);
    }
    if (!is_ranked(first))
        return first.outcomes.corrupted > 0 ? "No scheme delivers only right data." : "No scheme delivers the data.";
    const auto next = ranking.begin() + std::ranges::count(ranks_of(ranking), 1);
    // Of schemes that tie, a reader would build one that needs no outer code.
    Ranking tied(ranking.begin(), next);
    std::stable_partition(tied.begin(), tied.end(),
                          [](const EntryResult* one) { return one->type().code_family.empty(); });
    std::vector<std::string> names;
    for (const EntryResult* one : tied) names.push_back(one->scheme);
    if (const std::string chosen = chosen_text(*tied.front()); !chosen.empty()) names.front() += " (" + chosen + ")";
    for (std::size_t i = 0; i < tied.size(); ++i) names[i] += lacks_a_proof(*tied[i]) ? " [no proof of safety]" : "";
    const RateUnit unit = rate_unit({first});
    return fmt::format("{} {} {} {}{}{}.", listed(names), tied.size() == 1 ? "wins with" : "tie near",
                       format_number(first.best_goodput_bps() / unit.bps), unit.name,
                       next != ranking.end() && is_ranked(**next) ? lead_over(first, **next) : "",
                       standing_of_lrpc(ranking));
}

// With attackers, the answer depends on whether source and sinks can share a secret.
std::string sentence_without_a_secret(Ranking ranking) {
    if (!ranking.front()->honest_bound_bps ||
        std::erase_if(ranking, [](const EntryResult* one) { return one->needs_a_secret(); }) == 0 || ranking.empty())
        return "";
    return " Without a shared key or a secret code: " + sentence_for(ranking);
}

}  // namespace

std::vector<Comparison::Answer> answers_for(const std::vector<EntryResult>& entries) {
    std::vector<Comparison::Answer> answers;
    for (const Ranking& ranking : rankings(entries)) {
        Comparison::Answer& answer = answers.emplace_back(
            Comparison::Answer{ranking.front()->point, {}, sentence_for(ranking) + sentence_without_a_secret(ranking)});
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
    table.point_columns = results.entries.front().point.size();
    table.expendable = {"payload B", "delivered", "latency ms", "delay ms"};
    for (const Ranking& ranking : rankings(results.entries)) {
        const std::vector<std::size_t> ranks = ranks_of(ranking);
        for (std::size_t place = 0; place < ranking.size(); ++place) {
            const EntryResult& entry = *ranking[place];
            const std::optional<Interval> interval = entry.best_interval_bps();
            const std::optional<EntryResult::Latency>& delay = has_rate ? entry.delay_s : entry.latency_s;
            std::vector<std::string>& row = table.rows.emplace_back();
            for (const Json& value : entry.point) row.push_back(plain_text(value));
            row.insert(row.end(),
                       {is_ranked(entry) ? std::to_string(ranks[place]) : "-", entry.scheme,
                        (entry.is_unsteady() ? "~" : "") + format_number(entry.best_goodput_bps() / unit.bps),
                        interval ? fmt::format("{:.3f}", ((*interval)[1] - entry.best_goodput_bps()) / unit.bps) : "-",
                        fmt::format("{:.1f}%", 100 * (has_deadline ? entry.on_time_share.value_or(0)
                                                                   : 1 - entry.failure_rate.value_or(0))),
                        delay ? format_number(delay->mean * 1e3) : "-", fmt::format("{:.0f}", entry.payload_bytes),
                        chosen_text(entry) + (!is_ranked(entry)      ? "; not ranked: " + why_not_ranked(entry)
                                              : lacks_a_proof(entry) ? "; no proof of safety"
                                                                     : "")});
        }
    }
    return table;
}

std::vector<std::string> comparison_lines(const Results& results) {
    const Comparison comparison = results.comparison.value_or(Comparison{});
    std::vector<std::string> lines;
    for (const Comparison::Answer& answer : comparison.answers)
        lines.push_back((answer.point.empty() ? "" : "With " + point_text(answer.point) + ": ") + answer.sentence);
    lines.emplace_back("Every scheme but tagged also has checksum = true.");
    if (std::ranges::any_of(results.entries, [](const EntryResult& one) { return one.honest_bound_bps.has_value(); })) {
        lines.emplace_back(
            "The ranking holds for this scenario's attack. A scheme with no proof of safety may fall to another.");
    }
    lines.push_back(comparison.held_fixed.empty()
                        ? "The scenario held no setting fixed."
                        : "The scenario held these settings fixed, and other values could change the order: " +
                              point_text(comparison.held_fixed) + ".");
    return lines;
}

}  // namespace lrpcsim::app
