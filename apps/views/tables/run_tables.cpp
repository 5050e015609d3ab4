#include "apps/views/tables/run_tables.hpp"

#include <algorithm>
#include <set>

#include <fmt/format.h>

#include "apps/scenario/sweep.hpp"
#include "apps/study/crossover.hpp"
#include "apps/text/text.hpp"
#include "apps/text/units.hpp"

namespace lrpcsim::app {
namespace {

constexpr std::size_t most_links_listed = 24;

// The value at a JSON pointer if every entry has the same, and else null.
Json common(const Json& entries, const std::string& pointer) {
    const Json::json_pointer at(pointer);
    Json first = entries.at(0).value(at, Json());
    return std::all_of(entries.begin(), entries.end(),
                       [&](const Json& entry) { return entry.value(at, Json()) == first; })
               ? first
               : Json();
}

std::string or_dash(const Json& value, double unit) {
    return value.is_null() ? "-" : format_number(value.get<double>() / unit);
}

std::vector<std::string> point_cells(const Json& entry, bool keys) {
    std::vector<std::string> cells;
    for (const auto& item : entry.at("point").items()) cells.push_back(keys ? item.key() : plain_text(item.value()));
    return cells;
}

void append(std::vector<std::string>& cells, std::initializer_list<std::string> more) {
    cells.insert(cells.end(), more);
}

// Of the first scheme that mixes, if it left some idle.
std::string links_line(const Json& results) {
    for (const Json& entry : results.at("results")) {
        const std::size_t all = results.at("networks").at(entry.at("network").get<std::size_t>()).at("links").size();
        const Json& used = entry.at("links");
        if (entry.at("kind") == "routing") continue;
        if (used.size() == all) break;
        std::vector<std::string> names;
        for (std::size_t i = 0; i < std::min(used.size(), most_links_listed); ++i)
            names.push_back(plain_text(used[i].at("from")) + " -> " + plain_text(used[i].at("to")));
        return fmt::format("{} used {} of {} links: {}{}.", plain_text(entry.at("scheme")), used.size(), all,
                           fmt::join(names, ", "), used.size() > names.size() ? ", and more that --json lists" : "");
    }
    return {};
}

}  // namespace

RateUnit rate_unit(const Json& entries) {
    double largest = 0;
    for (const Json& entry : entries) largest = std::max(largest, entry.at("min_cut_bps").get<double>());
    return largest >= 1e9   ? RateUnit{"Gbit/s", 1e9}
           : largest >= 1e6 ? RateUnit{"Mbit/s", 1e6}
                            : RateUnit{"kbit/s", 1e3};
}

std::vector<std::string> setting_lines(const Json& results) {
    const Json& entries = results.at("results");
    std::vector<std::string> code, traffic;
    if (const Json ring = common(entries, "/ring"); !ring.is_null()) code.push_back("ring " + plain_text(ring));
    for (const std::string key : {"m", "n", "k", "lambda", "interleave"}) {
        if (const Json value = common(entries, "/parameters/code." + key); !value.is_null())
            code.push_back(key + " = " + plain_text(value));
    }
    if (const Json bytes = common(entries, "/payload_bytes"); !bytes.is_null())
        code.push_back(fmt::format("payload {:.6g} bytes", bytes.get<double>()));
    const Json& first = entries.at(0);
    if (!common(entries, "/generations").is_null() && !common(entries, "/replications").is_null()) {
        const std::size_t replications = first.at("replications");
        traffic.push_back((replications > 1 ? counted(replications, "replication") + " of " : "") +
                          counted(first.at("generations").get<std::size_t>() / replications, "generation"));
    }
    if (const Json feedback = common(entries, "/parameters/traffic.feedback"); !feedback.is_null())
        traffic.push_back("feedback " + plain_text(feedback));
    if (const Json packets = common(entries, "/parameters/traffic.packets"); !packets.is_null())
        traffic.push_back(counted(packets, "packet") + " a generation");
    traffic.push_back(counted(first.at("sinks").size(), "sink"));
    if (const Json cut = common(entries, "/min_cut_bps"); !cut.is_null())
        traffic.push_back("min-cut " + format_rate(cut));
    return {fmt::format("{}", fmt::join(code, ", ")), fmt::format("{}", fmt::join(traffic, ", "))};
}

Table results_table(const Json& results) {
    const Json& entries = results.at("results");
    const RateUnit unit = rate_unit(entries);
    const bool has_intervals = std::any_of(
        entries.begin(), entries.end(), [](const Json& entry) { return !entry.at("goodput_interval_bps").is_null(); });
    Table table{point_cells(entries.at(0), true)};
    append(table.heading, {"scheme", "goodput " + unit.name});
    if (has_intervals) append(table.heading, {"+/- 95%"});
    append(table.heading, {"by packet", "of min-cut", "delivered", "corrupted", "failed"});
    if (has_intervals) append(table.heading, {"not delivered, 95%"});
    append(table.heading, {"latency ms"});
    for (const Json& entry : entries) {
        std::vector<std::string>& row = table.rows.emplace_back(point_cells(entry, false));
        const Json &interval = entry.at("goodput_interval_bps"), &rate = entry.at("failure_rate_interval"),
                   &latency = entry.at("latency_s");
        append(row, {entry.at("scheme"), or_dash(entry.at("goodput_bps"), unit.bps)});
        if (has_intervals)
            append(row, {interval.is_null() ? "-"
                                            : fmt::format("{:.3f}", std::abs(interval[1].get<double>() -
                                                                             entry.at("goodput_bps").get<double>()) /
                                                                        unit.bps)});
        append(row,
               {or_dash(entry.at("packet_goodput_bps"), unit.bps), format_percent(entry.at("min_cut_share")),
                plain_text(entry.at("delivered")), plain_text(entry.at("corrupted")), plain_text(entry.at("failed"))});
        if (has_intervals) append(row, {format_percent(rate.at(0)) + " to " + format_percent(rate.at(1))});
        append(row, {or_dash(latency.is_null() ? latency : latency.at("mean"), 1e-3)});
    }
    return table;
}

std::vector<std::string> finding_lines(const Json& results) {
    std::vector<std::string> lines;
    for (const Json& crossover : results.at("crossovers")) lines.push_back(crossover_sentence(crossover));
    for (const Json& entry : results.at("results")) {
        const std::string where = entry.at("point").empty() ? "" : " (" + point_text(entry.at("point")) + ")";
        if (const std::size_t unverified = entry.value("unverified", 0); unverified > 0) {
            lines.push_back(fmt::format(
                "The counts leave out {} that a sink accepted. Without a whole file, it cannot tell which are right.",
                counted(unverified, "generation")));
        }
        for (const Json& file : entry.value("files", Json::array())) {
            lines.push_back(fmt::format(
                "{}{}, sink {}: the file {}.", plain_text(entry.at("scheme")), where, plain_text(file.at("sink")),
                file.at("arrived") == true ? "arrived intact" : "did not arrive: " + plain_text(file.at("reason"))));
        }
    }
    if (std::string line = links_line(results); !line.empty()) lines.push_back(std::move(line));
    return lines;
}

std::string results_text(const Json& results) {
    const std::vector<std::string> settings = setting_lines(results);
    std::string text = fmt::format("{}: {}\n{}\n\n{}", printable(plain_text(results.at("name"))), settings[0],
                                   settings[1], results_table(results).text());
    const std::vector<std::string> findings = finding_lines(results);
    for (const std::string& line : findings) text += (&line == findings.data() ? "\n" : "") + printable(line) + "\n";
    return text;
}

std::string results_csv(const Json& results) {
    const std::vector<std::pair<std::string, std::string>> columns{{"scheme", "/scheme"},
                                                                   {"delivered", "/delivered"},
                                                                   {"corrupted", "/corrupted"},
                                                                   {"failed", "/failed"},
                                                                   {"goodput_bps", "/goodput_bps"},
                                                                   {"goodput_low_bps", "/goodput_interval_bps/0"},
                                                                   {"goodput_high_bps", "/goodput_interval_bps/1"},
                                                                   {"packet_goodput_bps", "/packet_goodput_bps"},
                                                                   {"min_cut_bps", "/min_cut_bps"},
                                                                   {"min_cut_share", "/min_cut_share"},
                                                                   {"failure_rate", "/failure_rate"},
                                                                   {"failure_rate_low", "/failure_rate_interval/0"},
                                                                   {"failure_rate_high", "/failure_rate_interval/1"},
                                                                   {"latency_mean_s", "/latency_s/mean"},
                                                                   {"latency_median_s", "/latency_s/median"},
                                                                   {"latency_p95_s", "/latency_s/p95"},
                                                                   {"packets_sent", "/packets_sent"},
                                                                   {"generations", "/generations"},
                                                                   {"simulated_s", "/simulated_s"}};
    Table table{point_cells(results.at("results").at(0), true)};
    for (const auto& column : columns) table.heading.push_back(column.first);
    for (const Json& entry : results.at("results")) {
        std::vector<std::string>& row = table.rows.emplace_back(point_cells(entry, false));
        for (const auto& column : columns) {
            const Json::json_pointer at(column.second);
            row.push_back(entry.contains(at) && !entry.at(at).is_null() ? plain_text(entry.at(at)) : "");
        }
    }
    return table.csv();
}

}  // namespace lrpcsim::app
