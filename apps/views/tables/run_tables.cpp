#include "apps/views/tables/run_tables.hpp"

#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "apps/scenario/sweep.hpp"
#include "apps/text/text.hpp"
#include "apps/text/units.hpp"
#include "apps/views/tables/comparison_notes.hpp"
#include "apps/views/tables/comparison_tables.hpp"
#include "apps/views/tables/crossover_lines.hpp"
#include "apps/views/tables/summary.hpp"
#include "apps/views/tables/winner_table.hpp"

namespace lrpcsim::app {
namespace {

using Entries = std::vector<EntryResult>;
using OnLink = EntryResult::OnLink;

constexpr std::size_t most_links_listed = 24;

// What `get` gives, if that is the same for every entry, and there is one.
template <class Get>
auto common(const Entries& entries, const Get& get) {
    using Common = std::optional<std::remove_cvref_t<std::invoke_result_t<Get, const EntryResult&>>>;
    if (entries.empty()) return Common();
    const auto first = std::invoke(get, entries.front());
    const bool same =
        std::ranges::all_of(entries, [&](const EntryResult& entry) { return std::invoke(get, entry) == first; });
    return same ? Common(std::in_place, first) : Common();
}

// The parameters of the entries that have an outer code, of this family if one is named. Others only take their
// defaults from the code's sizes.
Entries coded_entries(const Entries& entries, std::string_view family = {}) {
    Entries coded;
    for (const EntryResult& entry : entries) {
        const std::string_view own = entry.type().code_family;
        if (!own.empty() && (family.empty() || own == family)) coded.push_back({.parameters = entry.parameters});
    }
    return coded;
}

bool has_only_a_top(const EntryResult& entry) {
    return entry.best_goodput_bps() == 0 && entry.best_interval_bps().value_or(Interval{})[1] > 0;
}

bool is_rough(const EntryResult& entry) {
    return entry.is_unsteady() && entry.goodput_bps > 0;
}

std::string or_dash(const std::optional<double>& value, double unit) {
    return value ? format_number(*value / unit) : "-";
}

std::vector<std::string> point_cells(const EntryResult& entry, bool keys) {
    std::vector<std::string> cells;
    for (const auto& item : entry.point.items()) cells.push_back(keys ? item.key() : plain_text(item.value()));
    return cells;
}

// Calls fill(entry, add), and add(heading, cell) makes a column.
template <class Fill>
Table table_of(const Entries& entries, const Fill& fill) {
    Table table{point_cells(entries.at(0), true)};
    table.point_columns = table.heading.size();
    for (const EntryResult& entry : entries) {
        std::vector<std::string>& row = table.rows.emplace_back(point_cells(entry, false));
        fill(entry, [&](const std::string& heading, std::string cell) {
            if (table.rows.size() == 1) table.heading.push_back(heading);
            row.push_back(std::move(cell));
        });
    }
    return table;
}

std::string decoders_text(const Counts& decoders) {
    double total = 0;
    for (const auto& entry : decoders) total += double(entry.second);
    std::vector<std::string> parts;
    for (const auto& [name, count] : decoders) {
        const double percent = 100 * double(count) / total;
        parts.push_back(decoders.size() == 1 ? name
                        : percent < 1        ? name + " <1%"
                                             : fmt::format("{} {:.0f}%", name, std::min(percent, 99.0)));
    }
    return fmt::format("{}", fmt::join(parts, ", "));
}

// Of the first scheme that mixes, if it left some idle.
std::string links_line(const Results& results) {
    for (const EntryResult& entry : results.entries) {
        const std::size_t all = results.networks.at(entry.network).links.size(), used = entry.links.size();
        if (!entry.type().mixes) continue;
        if (used == all) break;
        std::vector<std::string> names;
        for (std::size_t i = 0; i < std::min(used, most_links_listed); ++i)
            names.push_back(entry.links[i].from + " -> " + entry.links[i].to);
        return fmt::format("{} used {} of {} links: {}{}.", entry.scheme, used, all, fmt::join(names, ", "),
                           used > names.size() ? ", and more that --json lists" : "");
    }
    return {};
}

// Names the link whose queue dropped the most, in any entry.
std::string queue_line(const Entries& entries) {
    const OnLink* fullest = nullptr;
    const EntryResult* where = nullptr;
    for (const EntryResult& entry : entries) {
        for (const OnLink& link : entry.links) {
            if (link.queue_dropped > (fullest != nullptr ? *fullest->queue_dropped : 0))
                std::tie(fullest, where) = std::pair(&link, &entry);
        }
    }
    if (fullest == nullptr) return {};
    return fmt::format("The queue of {} -> {} was full and dropped {} under {}{}; links.queue sets its limit.",
                       fullest->from, fullest->to, counted(*fullest->queue_dropped, "packet"), where->scheme,
                       where->point.empty() ? "" : " (" + point_text(where->point) + ")");
}

// Names the first two entries of a point that meet different channels, because their generations differ in length.
std::string unlike_generations_line(const Entries& entries) {
    for (std::size_t i = 1; i < entries.size(); ++i) {
        const EntryResult &one = entries[i - 1], &other = entries[i];
        const bool sends_as_many = one.parameters.feedback == "none" && other.parameters.feedback == "none" &&
                                   one.parameters.packets == other.parameters.packets;
        if (!one.errors_by_generation || one.point != other.point || sends_as_many ||
            one.data_packets() == other.data_packets())
            continue;
        return fmt::format(
            "Rank errors are drawn for each generation, and one has {} under {} but {} under {}, so these schemes meet "
            R"(different channels; set traffic.generation_size = "k" and one code.k for all, or rank_error.block.)",
            counted(one.data_packets(), "data packet"), one.scheme, other.data_packets(), other.scheme);
    }
    return {};
}

}  // namespace

std::string tuned_text(const Json& tuned) {
    Json short_keys = Json::object();
    for (const auto& item : tuned.items()) short_keys[item.key().substr(item.key().find('.') + 1)] = item.value();
    return point_text(short_keys);
}

std::string goodput_cell(const EntryResult& entry, const RateUnit& unit) {
    return (is_rough(entry) ? "~" : "") + format_number(entry.best_goodput_bps() / unit.bps);
}

// An interval that begins at zero goodput has only one side.
std::string interval_cell(const EntryResult& entry, const RateUnit& unit) {
    const std::optional<Interval> interval = entry.best_interval_bps();
    if (!interval) return "-";
    if (has_only_a_top(entry)) return "<" + format_number((*interval)[1] / unit.bps);
    return fmt::format("{:.3f}", std::abs((*interval)[1] - entry.best_goodput_bps()) / unit.bps);
}

std::string goodput_text(const EntryResult& entry, const RateUnit& unit) {
    const std::string value = goodput_cell(entry, unit), interval = interval_cell(entry, unit);
    if (has_only_a_top(entry)) return fmt::format("0 (below {})", interval.substr(1));
    return entry.best_interval_bps() && entry.best_goodput_bps() > 0 ? value + " ± " + interval : value;
}

std::string rank_bound_cell(const EntryResult& entry) {
    const std::optional<double> share = entry.rank_bound_share();
    return share ? format_percent(*share) : "-";
}

RateUnit rate_unit(const Entries& entries) {
    const double largest = std::ranges::max_element(entries, {}, &EntryResult::min_cut_bps)->min_cut_bps;
    return largest >= 1e9   ? RateUnit{"Gbit/s", 1e9}
           : largest >= 1e6 ? RateUnit{"Mbit/s", 1e6}
                            : RateUnit{"kbit/s", 1e3};
}

std::vector<std::string> setting_lines(const Results& results) {
    const Entries& entries = results.entries;
    const auto parameter = [&](auto member) {
        return common(entries, [&](const EntryResult& entry) { return entry.parameters.*member; });
    };
    const Entries with_sizes = coded_entries(entries);
    std::vector<std::string> code, traffic;
    if (const auto ring = common(entries, &EntryResult::ring)) code.push_back("ring " + *ring);
    const auto add_size = [&](const char* name, const Entries& among, const auto& get) {
        if (const auto value = common(among, [&](const EntryResult& entry) { return get(entry.parameters); }))
            code.push_back(fmt::format("{} = {}", name, *value));
    };
    add_size("m", with_sizes, [](const Parameters& own) { return own.code.m; });
    add_size("n", with_sizes, [](const Parameters& own) { return own.code.n; });
    add_size("k", with_sizes, [](const Parameters& own) { return own.code.k; });
    add_size("lambda", coded_entries(entries, "lrpc"), [](const Parameters& own) { return own.code.lambda; });
    add_size("interleave", with_sizes, [](const Parameters& own) { return own.interleave; });
    if (const auto bytes = common(entries, &EntryResult::payload_bytes))
        code.push_back(fmt::format("payload {:.6g} bytes", *bytes));
    const EntryResult& first = entries.at(0);
    if (const auto seconds = common(entries, &EntryResult::duration_s).value_or(std::nullopt)) {
        const bool is_repeated = first.replications > 1 && common(entries, &EntryResult::replications);
        traffic.push_back((is_repeated ? counted(first.replications, "replication") + " of " : "") +
                          format_duration(*seconds));
    } else if (common(entries, &EntryResult::generations) && common(entries, &EntryResult::replications)) {
        traffic.push_back((first.replications > 1 ? counted(first.replications, "replication") + " of " : "") +
                          counted(first.generations / first.replications, "generation"));
    }
    if (const auto feedback = parameter(&Parameters::feedback)) traffic.push_back("feedback " + *feedback);
    if (const auto packets = parameter(&Parameters::packets).value_or(std::nullopt))
        traffic.push_back(counted(*packets, "packet") + " a generation");
    if (const auto rate = parameter(&Parameters::rate_bps).value_or(std::nullopt))
        traffic.push_back("data at " + format_rate(*rate));
    if (const auto deadline = parameter(&Parameters::deadline).value_or(std::nullopt))
        traffic.push_back("deadline " + format_duration(parse_duration(*deadline)));
    const auto sources =
        std::ranges::count(results.networks.at(first.network).nodes, "source", &NetworkResult::Node::role);
    if (sources > 1) traffic.push_back(counted(sources, "source"));
    traffic.push_back(counted(first.sinks.size(), "sink"));
    if (const auto cut = common(entries, &EntryResult::min_cut_bps)) traffic.push_back("min-cut " + format_rate(*cut));
    if (const auto bound = common(entries, &EntryResult::bound_bps).value_or(std::nullopt))
        traffic.push_back("bound " + format_rate(*bound));
    if (const auto limit = common(entries, &EntryResult::rank_bound_bps).value_or(std::nullopt))
        traffic.push_back("rank bound " + format_rate(*limit));
    if (const auto honest = common(entries, &EntryResult::honest_bound_bps).value_or(std::nullopt))
        traffic.push_back(format_rate(*honest) + " without the attackers");
    std::vector lines{fmt::format("{}", fmt::join(code, ", ")), fmt::format("{}", fmt::join(traffic, ", "))};
    std::erase(lines, "");
    for (const std::string& topology : results.topologies) lines.push_back(printable(topology));
    return lines;
}

Table results_table(const Results& results) {
    const RateUnit unit = rate_unit(results.entries);
    const auto any = [&](const auto& has) { return std::ranges::any_of(results.entries, has); };
    const bool has_intervals = any([](const EntryResult& entry) { return entry.best_interval_bps().has_value(); });
    const bool has_misses =
        any([](const EntryResult& entry) { return entry.replications > 1 && entry.failure_rate > 0; });
    const bool has_decoders = any([](const EntryResult& entry) { return !entry.decoders.empty(); });
    const bool has_tuning = any([](const EntryResult& entry) { return !entry.tuned.empty(); });
    const bool has_deadline = any([](const EntryResult& entry) { return entry.on_time_share.has_value(); });
    const bool has_rate = any([](const EntryResult& entry) { return entry.offered_bps.has_value(); });
    const auto has_count = [&](auto count) {
        return any([&](const EntryResult& entry) { return entry.on_all_links(count) > 0U; });
    };
    const bool has_drops = has_count(&OnLink::queue_dropped), has_rejections = has_count(&OnLink::rejected);
    const auto sizes_of = [](const EntryResult& entry) {
        return fmt::format("{}, {}", entry.parameters.code.n, entry.parameters.code.k);
    };
    // Sizes that differ are not in the heading, and a guard may have chosen them.
    const Entries coded = coded_entries(results.entries);
    const bool shows_sizes = any([](const EntryResult& entry) { return entry.parameters.guard > 0; }) &&
                             !coded.empty() && !common(coded, sizes_of);
    const bool bounds_differ = !common(results.entries, &EntryResult::bound_bps);
    const bool has_rank_bound = any([](const EntryResult& entry) { return entry.rank_bound_bps.has_value(); });
    Table table = table_of(results.entries, [&](const EntryResult& entry, const auto& add) {
        const std::optional<Interval> rate = entry.failure_rate_interval;
        add("scheme", entry.scheme);
        if (shows_sizes) add("n, k", entry.type().code_family.empty() ? "-" : sizes_of(entry));
        add("goodput " + unit.name, goodput_cell(entry, unit));
        if (has_intervals) add("+/- 95%", interval_cell(entry, unit));
        if (has_deadline) add("on time", entry.on_time_share ? format_percent(*entry.on_time_share) : "-");
        if (has_rate) add("delay ms", entry.delay_s ? format_number(entry.delay_s->mean / 1e-3) : "-");
        add("by packet", or_dash(entry.best_packet_goodput_bps(), unit.bps));
        if (bounds_differ) add("bound", or_dash(entry.bound_bps, unit.bps));
        add("of min-cut", format_percent(entry.steady_min_cut_share.value_or(entry.min_cut_share)));
        if (has_rank_bound) {
            add("rank bound", or_dash(entry.rank_bound_bps, unit.bps));
            add("of rank bound", rank_bound_cell(entry));
        }
        add("delivered", std::to_string(entry.outcomes.delivered));
        add("corrupted", std::to_string(entry.outcomes.corrupted));
        add("failed", std::to_string(entry.outcomes.failed));
        if (has_drops) add("queue dropped", exact_cell(entry.on_all_links(&OnLink::queue_dropped)));
        if (has_rejections) add("rejected", exact_cell(entry.on_all_links(&OnLink::rejected)));
        if (has_misses)
            add("not delivered, 95%", rate ? format_percent((*rate)[0]) + " to " + format_percent((*rate)[1]) : "-");
        add("latency ms", entry.latency_s ? format_number(entry.latency_s->mean / 1e-3) : "-");
        if (has_decoders) add("accepted by", decoders_text(entry.decoders));
        if (has_tuning) add("tuned", tuned_text(entry.tuned));
    });
    table.expendable = {"by packet",  "accepted by", "rejected", "not delivered, 95%", "of min-cut", "bound",
                        "rank bound", "delivered",   "tuned",    "latency ms",         "delay ms",   "queue dropped",
                        "failed"};
    // Wrong data must never go unseen.
    if (!any([](const EntryResult& entry) { return entry.outcomes.corrupted > 0; }))
        table.expendable.insert(table.expendable.begin(), "corrupted");
    return table;
}

Table cost_table(const Results& results) {
    Table table{point_cells(results.entries.at(0), true)};
    table.point_columns = table.heading.size();
    table.heading.insert(table.heading.end(), {"scheme", "source Mbit/s", "relay Mbit/s", "sink Mbit/s"});
    for (const NodeCosts& costs : results.timing.cost) {
        std::vector<std::string>& row = table.rows.emplace_back(point_cells(results.entries.at(costs.entry), false));
        row.insert(row.end(), {costs.scheme, or_dash(costs.source_bps, 1e6), or_dash(costs.relay_bps, 1e6),
                               or_dash(costs.sink_bps, 1e6)});
    }
    return table;
}

std::vector<std::string> answer_lines(const Results& results) {
    return results.comparison ? comparison_lines(results) : summary_lines(results);
}

std::vector<std::string> note_lines(const Results& results) {
    std::vector<std::string> lines;
    if (std::ranges::any_of(results.entries, is_rough))
        lines.emplace_back(
            "A goodput marked ~ is that of a whole run which never became steady. Do not rank schemes by it.");
    if (std::ranges::any_of(results.entries, has_only_a_top))
        lines.emplace_back("Where goodput is 0, the figure after < is the top of its 95% interval.");
    if (std::ranges::count(results.entries, "chance_and_change", &EntryResult::interval_covers) > 0)
        lines.emplace_back(
            "Links change with time, so goodput is the mean over the whole run. The interval of a single run covers "
            "those changes as well as chance; with replications it covers chance alone.");
    else if (std::ranges::count(results.entries, "chance", &EntryResult::interval_covers) > 0)
        lines.emplace_back(
            "Links change with time, so goodput is the mean over the whole run. Its interval covers the random losses "
            "and errors on this very stretch of time, and says nothing of another.");
    for (const EntryResult& entry : results.entries) {
        const std::string where = entry.point.empty() ? "" : " (" + point_text(entry.point) + ")";
        if (const std::size_t unverified = entry.unverified.value_or(0); unverified > 0) {
            lines.push_back(fmt::format(
                "The counts leave out {} that a sink accepted. Without a whole file, it cannot tell which are right.",
                counted(unverified, "generation")));
        }
        for (const FileResult& file : entry.files) {
            lines.push_back(fmt::format(
                "{}{}, sink {}: the file{} {}.", entry.scheme, where, file.sink,
                file.source.empty() ? "" : " of " + file.source,
                !file.arrived ? "did not arrive: " + file.reason
                : results.live
                    ? "arrived intact as far as its length and CRC-32 show; a live sink has no original to compare with"
                    : "arrived intact"));
        }
    }
    if (std::string line = search_line(results); !line.empty()) lines.push_back(std::move(line));
    if (std::string line = unlike_generations_line(results.entries); !line.empty()) lines.push_back(std::move(line));
    if (std::string line = queue_line(results.entries); !line.empty()) lines.push_back(std::move(line));
    if (std::string line = links_line(results); !line.empty() && !results.comparison) lines.push_back(std::move(line));
    return lines;
}

std::string results_text(const Results& results, std::size_t width) {
    const std::vector<std::string> settings = setting_lines(results);
    std::string text =
        fmt::format("{}: {}\n\n{}", printable(results.name), fmt::join(settings, "\n"),
                    (results.comparison ? ranked_table(results) : results_table(results)).text_within(width));
    if (has_winner_grid(results))
        text += "\nThe best scheme, and its lead over the next:\n" + winner_text(results, width);
    if (!results.timing.cost.empty())
        text += "\nThe goodput with which one core of this machine could keep up, at the busiest node of each role:\n" +
                cost_table(results).text_within(width);
    std::vector<std::string> lines = width > 0 || results.comparison ? answer_lines(results) : crossover_lines(results);
    std::ranges::move(note_lines(results), std::back_inserter(lines));
    for (const std::string& line : lines) text += (&line == lines.data() ? "\n" : "") + printable(line) + "\n";
    return text;
}

std::string results_csv(const Results& results) {
    return table_of(results.entries,
                    [](const EntryResult& entry, const auto& add) {
                        const auto add_interval = [&](const std::string& name, const char* unit,
                                                      const std::optional<Interval>& interval) {
                            add(name + "_low" + unit, interval ? exact_cell((*interval)[0]) : "");
                            add(name + "_high" + unit, interval ? exact_cell((*interval)[1]) : "");
                        };
                        const std::optional<EntryResult::Latency>& latency = entry.latency_s;
                        add("scheme", entry.scheme);
                        add("delivered", exact_cell(entry.outcomes.delivered));
                        add("corrupted", exact_cell(entry.outcomes.corrupted));
                        add("failed", exact_cell(entry.outcomes.failed));
                        add("goodput_bps", exact_cell(entry.goodput_bps));
                        add_interval("goodput", "_bps", entry.goodput_interval_bps);
                        add("packet_goodput_bps", exact_cell(entry.packet_goodput_bps));
                        add("min_cut_bps", exact_cell(entry.min_cut_bps));
                        add("min_cut_share", exact_cell(entry.min_cut_share));
                        add("failure_rate", exact_cell(entry.failure_rate));
                        add_interval("failure_rate", "", entry.failure_rate_interval);
                        add("latency_mean_s", latency ? exact_cell(latency->mean) : "");
                        add("latency_median_s", latency ? exact_cell(latency->median) : "");
                        add("latency_p95_s", latency ? exact_cell(latency->p95) : "");
                        add("packets_sent", exact_cell(entry.packets_sent));
                        add("generations", exact_cell(entry.generations));
                        add("simulated_s", exact_cell(entry.simulated_s));
                        add("steady_goodput_bps", exact_cell(entry.steady_goodput_bps));
                        add_interval("steady_goodput", "_bps", entry.steady_goodput_interval_bps);
                        add("bound_bps", exact_cell(entry.bound_bps));
                        add("tuned", tuned_text(entry.tuned));
                        add("on_time_share", exact_cell(entry.on_time_share));
                        add("delay_mean_s", entry.delay_s ? exact_cell(entry.delay_s->mean) : "");
                        add("delay_p95_s", entry.delay_s ? exact_cell(entry.delay_s->p95) : "");
                        add("queue_dropped", exact_cell(entry.on_all_links(&OnLink::queue_dropped)));
                        add("rejected", exact_cell(entry.on_all_links(&OnLink::rejected)));
                        add("rank_bound_bps", exact_cell(entry.rank_bound_bps));
                    })
        .csv();
}

}  // namespace lrpcsim::app
