#include "apps/study/log/log_line.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "apps/formats/fields.hpp"
#include "apps/formats/word_lines.hpp"
#include "apps/study/results/inner_fields.hpp"

namespace lrpcsim::app {
namespace {

constexpr std::size_t most_injections_listed = 16;

// A coefficient over the Eisenstein integers is [x, y], for x + y·ω.
std::string radio_reception_text(const channel::Network& network, const channel::RadioReception& radio_reception) {
    Json senders, combination;
    for (const std::size_t link : radio_reception.links)
        senders.push_back(network.nodes[network.as_drawn().links[link].from].id);
    for (const channel::LatticeInteger& a : radio_reception.combination)
        combination.push_back(network.air.lattice == "eisenstein" ? Json{a.x, a.y} : Json(a.x));
    return fmt::format(R"(,"slot":{},"senders":{},"combination":{},"effective_snr_db":{:.2f})", radio_reception.slot,
                       json_text(senders), json_text(combination), radio_reception.snr_db);
}

}  // namespace

LogFormatter::LogFormatter(const Entry& entry, std::size_t entry_index, std::size_t replication)
    : network_(*entry.network),
      start_(json_text({{"version", log_version},
                        {"entry", entry_index},
                        {"scheme", entry.name},
                        {"point", entry.point},
                        {"replication", replication}})) {
    start_.pop_back();
    for (const channel::NodeSpec& node : network_.nodes) node_names_.push_back(json_text(node.id));
}

std::string LogFormatter::line(const channel::Record& record) const {
    const channel::Decision& decision = record.decision;
    const channel::Verdict& verdict = decision.verdict;
    fmt::memory_buffer text;
    const auto out = std::back_inserter(text);
    fmt::format_to(out, R"({},"generation":{},"sink":{},"outcome":"{}","packets":{},"erasures":{},"deviations":{})",
                   start_, decision.generation, node_names_[record.sink], name(record.outcome), decision.packets,
                   record.side_information.erasures, record.side_information.deviations);
    if (network_.nodes[record.sink].decodes) fmt::format_to(out, R"(,"is_relay":true)");
    if (record.not_sent_on) fmt::format_to(out, R"(,"stopped_at":{})", node_names_[record.not_sent_on->node]);
    if (record.own_rows > 0) fmt::format_to(out, R"(,"own_rows":{})", record.own_rows);
    if (record.on_time) fmt::format_to(out, R"(,"on_time":{})", *record.on_time);
    if (verdict.suspect_packets) fmt::format_to(out, R"(,"suspect_packets":{})", *verdict.suspect_packets);
    if (!verdict.accepted) fmt::format_to(out, R"(,"reason":"{}")", record.reason());
    if (!verdict.decoder.empty()) fmt::format_to(out, R"(,"decoder":"{}")", verdict.decoder);
    if (verdict.accepted && !verdict.attempts.empty() && verdict.attempts.back().untested)
        fmt::format_to(out, R"(,"untested":true)");
    if (!verdict.attempts.empty()) fmt::format_to(out, R"(,"attempts":{})", attempts_text(verdict.attempts));
    if (decision.restarts > 0) fmt::format_to(out, R"(,"restarts":{})", decision.restarts);
    for (const auto& [key, counts] :
         {std::pair{"inner_at_sink", decision.inner}, {"inner_upstream", record.inner_upstream}}) {
        if (counts.any()) fmt::format_to(out, R"(,"{}":{})", key, json_text(FieldWriter::write(counts)));
    }
    if (decision.packets > 0) fmt::format_to(out, R"(,"time_s":{})", channel::to_seconds(decision.time));
    if (!record.error_profile || !record.started)
        return fmt::to_string(text) + R"(,"error_profile":null,"injected":null})" + "\n";

    fmt::format_to(out, R"(,"started_s":{},"error_profile":[{}],"injected":{})", channel::to_seconds(*record.started),
                   fmt::join(*record.error_profile, ","), record.injections.size());
    const std::size_t listed = std::min(record.injections.size(), most_injections_listed);
    for (std::size_t i = 0; i < listed; ++i) {
        const channel::Injection& injection = record.injections[i];
        const std::vector<channel::LinkSpec>& drawn = network_.as_drawn().links;
        const channel::RadioReception* radio_reception = injection.radio_reception.get();
        const channel::LinkSpec& link =
            drawn[radio_reception != nullptr ? radio_reception->links[0] : network_.drawn_link(injection.link)];
        fmt::format_to(out, R"({}{{"time_s":{},"from":{},"to":{},"by":"{}","error":"{}")",
                       i == 0 ? R"(,"injections":[)" : ",", channel::to_seconds(injection.time), node_names_[link.from],
                       node_names_[link.to], injection.by_relay ? "node" : "link", injection.model);
        if (radio_reception != nullptr) fmt::format_to(out, "{}", radio_reception_text(network_, *radio_reception));
        fmt::format_to(out, "}}{}", i + 1 == listed ? "]" : "");
    }
    for (bool is_first = true; const auto& [index, packets] : record.queue_drops) {
        const channel::LinkSpec& link = network_.as_drawn().links[index];
        fmt::format_to(out, R"({}{{"from":{},"to":{},"packets":{}}})",
                       std::exchange(is_first, false) ? R"(,"queue_drops":[)" : ",", node_names_[link.from],
                       node_names_[link.to], packets);
    }
    if (!record.queue_drops.empty()) text.push_back(']');
    if (const auto& diagnosis = record.diagnosis) {
        fmt::format_to(
            out, R"(,"broken_condition":{},"stripe":{},"stripe_rank":{})",
            diagnosis->condition == Condition::none ? "null" : fmt::format(R"("{}")", name(diagnosis->condition)),
            diagnosis->stripe, diagnosis->support_rank);
    }
    return fmt::to_string(text) + "}\n";
}

}  // namespace lrpcsim::app
