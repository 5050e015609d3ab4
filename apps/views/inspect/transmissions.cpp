#include "apps/views/inspect/transmissions.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "apps/formats/word_lines.hpp"
#include "apps/views/inspect/steps_text.hpp"

namespace lrpcsim::app {
namespace {

using Transmission = WatchedGeneration::Transmission;

std::vector<std::string> senders_of(const channel::Network& drawn, const Transmission& one) {
    std::vector<std::string> names(one.senders.size());
    std::ranges::transform(one.senders, names.begin(), [&](std::size_t node) { return drawn.nodes[node].id; });
    return names;
}

std::string origin_of(const channel::Network& drawn, const Transmission& one) {
    if (!one.inputs.empty()) return fmt::format("#{}", fmt::join(one.inputs, " + #"));
    return (drawn.nodes[one.senders.front()].decodes ? "what it decoded" : "the data") +
           (one.attempt > 0 ? fmt::format(", restart {}", one.attempt) : "");
}

std::string fate_of(const WatchedGeneration& watched, const Transmission& one) {
    if (!one.arrived_s) return "lost";
    const bool was_repaired =
        watched.scheme->shape().inner.parity > 0 &&
        std::ranges::any_of(one.inputs, [&](std::size_t input) { return watched.transmissions[input - 1].is_spoilt; });
    const std::string state = one.is_damaged  ? fmt::format("damaged ({})", one.damage)
                              : one.is_spoilt ? "spoilt by an input"
                              : was_repaired  ? "intact after repair"
                                              : "intact";
    return one.dropped.empty() ? state : fmt::format("{}, dropped ({})", state, one.dropped);
}

template <class Value>
Json or_null(const std::optional<Value>& value) {
    return value ? Json(*value) : Json();
}

Json or_null(std::string_view text) {
    return text.empty() ? Json() : Json(text);
}

// Whole nanoseconds, which is Perfetto's resolution, so that rounding cannot make neighbours overlap.
std::int64_t nanoseconds(double seconds) {
    return std::llround(seconds * 1e9);
}

double microseconds(std::int64_t nanoseconds) {
    return double(nanoseconds) / 1e3;
}

}  // namespace

Table transmission_table(const WatchedGeneration& watched) {
    const channel::Network& drawn = watched.network->as_drawn();
    Table table{{"id", "sent ms", "arrived ms", "link", "made from", "fate", "sink's rank", "error profile"}};
    table.expendable = {"error profile", "arrived ms"};
    for (const Transmission& one : watched.transmissions) {
        LogRecord profile;
        profile.error_profile = one.error_profile;
        table.rows.push_back({std::to_string(one.id), fmt::format("{:.3f}", 1e3 * one.sent_s),
                              one.arrived_s ? fmt::format("{:.3f}", 1e3 * *one.arrived_s) : "-",
                              fmt::format("{} -> {}", fmt::join(senders_of(drawn, one), " + "),
                                          drawn.nodes[drawn.links[one.link].to].id),
                              origin_of(drawn, one), fate_of(watched, one),
                              one.rank ? fmt::format("{} (+{})", *one.rank, one.rank_added.value_or(0)) : "",
                              one.error_profile ? profile_text(profile) : ""});
    }
    return table;
}

Json transmissions_json(const WatchedGeneration& watched) {
    const channel::Network& drawn = watched.network->as_drawn();
    Json rows = Json::array();
    for (const Transmission& one : watched.transmissions) {
        const std::vector<std::string> senders = senders_of(drawn, one);
        rows.push_back({{"id", one.id},
                        {"link", one.link},
                        {"from", senders.front()},
                        {"to", drawn.nodes[drawn.links[one.link].to].id},
                        {"senders", senders},
                        {"sent_s", one.sent_s},
                        {"end_s", one.end_s},
                        {"arrived_s", or_null(one.arrived_s)},
                        {"inputs", one.inputs},
                        {"lost", !one.arrived_s},
                        {"damaged", one.is_damaged},
                        {"damage", or_null(one.damage)},
                        {"spoilt", one.is_spoilt},
                        {"dropped", or_null(one.dropped)},
                        {"attempt", one.attempt},
                        {"coefficients", one.arrived_s ? Json(elements_text(one.coefficients, 0)) : Json()},
                        {"rank_added", or_null(one.rank_added)},
                        {"rank", or_null(one.rank)},
                        {"error_profile", or_null(one.error_profile)}});
    }
    return rows;
}

// A slice is the time for which the link sends, so those of a track never overlap. Flows lead from the inputs of a
// packet to it.
Json trace_json(const WatchedGeneration& watched) {
    constexpr int links_process = 1, sinks_process = 2;
    const channel::Network& drawn = watched.network->as_drawn();
    Json events = Json::array();
    const auto name_track = [&](int process, std::size_t index, const std::string& name) {
        events.push_back(
            {{"ph", "M"}, {"name", "thread_name"}, {"pid", process}, {"tid", index}, {"args", {{"name", name}}}});
    };
    // Perfetto takes a thread with its process's number for that process, and wants all numbers distinct.
    const auto link_track = [](std::size_t link) { return 10 + link; };
    const auto node_track = [&](std::size_t node) { return link_track(drawn.links.size()) + node; };
    for (const auto& [process, name] : {std::pair{links_process, "links"}, {sinks_process, "sinks"}})
        events.push_back({{"ph", "M"}, {"name", "process_name"}, {"pid", process}, {"args", {{"name", name}}}});

    const Json rows = transmissions_json(watched);
    std::set<std::size_t> named;
    std::size_t flows = 0;
    for (const Transmission& one : watched.transmissions) {
        const channel::LinkSpec& link = drawn.links[one.link];
        if (named.insert(one.link).second)
            name_track(links_process, link_track(one.link),
                       drawn.nodes[link.from].id + " -> " + drawn.nodes[link.to].id);
        // A slice ends a nanosecond early, since sums of decimal fractions could pass the start of the next.
        const std::int64_t start = nanoseconds(one.sent_s),
                           length = std::max<std::int64_t>(0, nanoseconds(one.end_s) - start - 1);
        events.push_back({{"ph", "X"},
                          {"name", fmt::format("#{} {}", one.id, fate_of(watched, one))},
                          {"cat", "transmission"},
                          {"pid", links_process},
                          {"tid", link_track(one.link)},
                          {"ts", microseconds(start)},
                          {"dur", microseconds(length)},
                          {"args", rows[one.id - 1]}});
        for (const std::size_t input : one.inputs) {
            ++flows;
            for (const auto& [phase, end] : {std::pair{"s", &watched.transmissions[input - 1]}, {"f", &one}}) {
                events.push_back({{"ph", phase},
                                  {"name", "input"},
                                  {"cat", "input"},
                                  {"id", flows},
                                  {"bp", "e"},
                                  {"pid", links_process},
                                  {"tid", link_track(end->link)},
                                  {"ts", microseconds(nanoseconds(end->sent_s))}});
            }
        }
    }
    for (const auto& [node, decider] : watched.deciders) {
        name_track(sinks_process, node_track(node), drawn.nodes[node].id);
        const auto mark = [&, track = node_track(node)](const std::string& name, double seconds) {
            events.push_back({{"ph", "i"},
                              {"s", "t"},
                              {"name", name},
                              {"cat", "decoding"},
                              {"pid", sinks_process},
                              {"tid", track},
                              {"ts", microseconds(nanoseconds(seconds))}});
        };
        for (const WatchedGeneration::Try& one : decider.tries)
            mark(fmt::format("try with {}: {}", counted(one.packets, "packet"), result_name(one.recorded.failure)),
                 one.time_s);
        mark(decider.record.outcome, decider.decided_s);
    }
    return {{"displayTimeUnit", "ms"}, {"traceEvents", std::move(events)}};
}

}  // namespace lrpcsim::app
