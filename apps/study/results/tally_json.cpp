#include "apps/study/results/tally_json.hpp"

#include "apps/formats/fields.hpp"
#include "apps/study/results/inner_fields.hpp"

namespace lrpcsim::app {

namespace {

Json histogram_json(const channel::LatencyHistogram& histogram) {
    Json buckets = Json::array();
    for (const auto& [index, bucket] : histogram.buckets) buckets.push_back({index, bucket.count, bucket.seconds});
    return buckets;
}

channel::LatencyHistogram histogram_from(const Json& buckets) {
    channel::LatencyHistogram histogram;
    for (const Json& bucket : buckets) histogram.buckets[bucket.at(0)] = {bucket.at(1), bucket.at(2)};
    return histogram;
}

Json outcomes_json(const std::vector<channel::OutcomeCounts>& nodes) {
    Json rows = Json::array();
    for (const channel::OutcomeCounts& node : nodes) rows.push_back({node.delivered, node.corrupted, node.failed});
    return rows;
}

std::vector<channel::OutcomeCounts> outcomes_from(const Json& rows) {
    std::vector<channel::OutcomeCounts> nodes;
    for (const Json& row : rows) nodes.push_back({row.at(0), row.at(1), row.at(2)});
    return nodes;
}

Json timed_json(const channel::Tally& tally) {
    if (tally.series.steps.empty()) return {};
    Json steps;
    for (const channel::TimeSeries::Step& step : tally.series.steps)
        steps.push_back({step.useful, step.delay_s, step.delays});
    const channel::StreamCounts& stream = tally.stream;
    return {{"step_s", tally.series.step_s},
            {"steps", steps},
            {"useful", tally.useful},
            {"stream",
             {stream.packets, stream.generations_made, stream.generations_unsent, histogram_json(stream.arrival_delays),
              histogram_json(stream.in_order_delays)}}};
}

void read_timed(const Json& json, channel::Tally& tally) {
    if (json.is_null()) return;
    tally.series.step_s = json.at("step_s");
    for (const Json& step : json.at("steps")) tally.series.steps.push_back({step.at(0), step.at(1), step.at(2)});
    json.at("useful").get_to(tally.useful);
    const Json& stream = json.at("stream");
    tally.stream = {stream.at(0), stream.at(1), stream.at(2), histogram_from(stream.at(3)),
                    histogram_from(stream.at(4))};
}

}  // namespace

Json tally_json(const channel::Tally& tally) {
    Json links = Json::array(), ranks = Json::array();
    for (const channel::LinkCounts& link : tally.links)
        links.push_back({link.sent, link.lost, link.damaged, link.queue_dropped, link.expired, link.rejected,
                         link.waiting, link.bits});
    for (const auto& [t, counts] : tally.error_ranks)
        ranks.push_back({t, counts.delivered, counts.corrupted, counts.failed});
    return {{"generations", tally.generations},
            {"seconds", tally.seconds},
            {"radio_packets", tally.radio_packets},
            {"intact_symbols", tally.intact_symbols},
            {"window_limited", tally.window_limited},
            {"inner", FieldWriter::write(tally.inner)},
            {"sinks", outcomes_json(tally.sinks)},
            {"relays", outcomes_json(tally.relays)},
            {"links", links},
            {"latencies", histogram_json(tally.latencies)},
            {"timed", timed_json(tally)},
            {"error_ranks", ranks},
            {"reasons", tally.reasons},
            {"decoders", tally.decoders}};
}

channel::Tally tally_from(const Json& json) {
    channel::Tally tally;
    tally.generations = json.at("generations");
    tally.seconds = json.at("seconds");
    tally.radio_packets = json.at("radio_packets");
    tally.intact_symbols = json.at("intact_symbols");
    tally.window_limited = json.at("window_limited");
    FieldReader::read(json.at("inner"), tally.inner);
    tally.sinks = outcomes_from(json.at("sinks"));
    tally.relays = outcomes_from(json.value("relays", Json::array()));
    for (const Json& link : json.at("links"))
        tally.links.push_back(
            {link.at(0), link.at(1), link.at(2), link.at(3), link.at(4), link.at(5), link.at(6), link.at(7)});
    tally.latencies = histogram_from(json.at("latencies"));
    read_timed(json.at("timed"), tally);
    for (const Json& row : json.at("error_ranks")) tally.error_ranks[row.at(0)] = {row.at(1), row.at(2), row.at(3)};
    for (const auto& item : json.at("reasons").items()) tally.reasons[item.key()] = item.value();
    for (const auto& item : json.at("decoders").items()) tally.decoders[item.key()] = item.value();
    return tally;
}

}  // namespace lrpcsim::app
