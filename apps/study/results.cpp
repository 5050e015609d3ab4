#include "apps/study/results.hpp"

#include <fmt/format.h>

#include "apps/study/crossover.hpp"
#include "apps/text/version.hpp"

namespace lrpcsim::app {
namespace {

// Filling and draining the network takes a few round trips, which count as simulated time.
constexpr double round_trips_in_a_fair_run = 20;

Json outcomes_json(Json start, const channel::OutcomeCounts& counts) {
    start["delivered"] = counts.delivered;
    start["corrupted"] = counts.corrupted;
    start["failed"] = counts.failed;
    return start;
}

Json network_json(const channel::Network& network) {
    Json nodes = Json::array(), links = Json::array();
    for (const channel::NodeSpec& node : network.nodes) {
        Json json{{"id", node.id}, {"role", name(node.role)}};
        if (!node.pollution.values.empty()) json["faulty"] = true;
        if (node.latitude && node.longitude)
            json.update({{"latitude", *node.latitude}, {"longitude", *node.longitude}});
        nodes.push_back(std::move(json));
    }
    for (const channel::LinkSpec& link : network.links) {
        links.push_back({{"from", network.nodes[link.from].id},
                         {"to", network.nodes[link.to].id},
                         {"rate_bps", link.rate_bps},
                         {"delay_s", channel::to_seconds(link.delay)}});
    }
    return {{"nodes", nodes}, {"links", links}};
}

Json links_json(const Entry& entry, const channel::Tally& tally, std::uint64_t& packets_sent) {
    const channel::Network& network = *entry.network;
    const double bits = channel::packet_bits(*entry.scheme, entry.traffic);
    Json links = Json::array();
    for (std::size_t i = 0; i < tally.links.size(); ++i) {
        const channel::LinkCounts& counts = tally.links[i];
        const channel::LinkSpec& link = network.links[i];
        if (counts.sent == 0) continue;
        if (network.nodes[link.from].role != channel::Role::air) packets_sent += counts.sent;
        links.push_back({{"link", i},
                         {"from", network.nodes[link.from].id},
                         {"to", network.nodes[link.to].id},
                         {"sent", counts.sent},
                         {"lost", counts.lost},
                         {"damaged", counts.damaged},
                         {"load", double(counts.sent) * bits / link.rate_bps / tally.seconds}});
    }
    return links;
}

Json latency_json(const channel::LatencyHistogram& latencies) {
    if (latencies.buckets.empty()) return {};
    return {{"mean", latencies.mean()},
            {"median", latencies.quantile(0.5)},
            {"p95", latencies.quantile(0.95)},
            {"p99", latencies.quantile(0.99)}};
}

Json entry_json(const Entry& entry, const EntryTotal& total, std::size_t network_index) {
    const channel::Tally& tally = total.tally;
    const channel::OutcomeCounts all = tally.outcomes();
    const channel::PacketShape shape = entry.scheme->shape();
    const auto sinks = double(tally.sinks.size());
    const double data_bits = entry.scheme->data_bits();
    const double goodput = double(all.delivered) * data_bits / sinks / tally.seconds;
    std::optional<Interval> interval = ratio_interval(total.delivered);
    if (interval) interval = {(*interval)[0] * data_bits, (*interval)[1] * data_bits};
    const auto missed = double(all.corrupted + all.failed);

    Json json = outcomes_json({{"scheme", entry.name}, {"kind", entry.kind}, {"point", entry.point}}, all);
    std::uint64_t packets_sent = 0;
    Json links = links_json(entry, tally, packets_sent);
    json.update({{"goodput_bps", goodput},
                 {"goodput_interval_bps", or_null(interval)},
                 {"packet_goodput_bps", tally.intact_symbols * shape.ring.element_bits() / sinks / tally.seconds},
                 {"min_cut_bps", entry.min_cut_bps},
                 {"min_cut_share", goodput / entry.min_cut_bps},
                 {"failure_rate", missed / double(all.total())},
                 // The sinks of a generation tend to fail together, so only generations count as trials.
                 {"failure_rate_interval", binomial_interval(missed / sinks, double(tally.generations))},
                 {"latency_s", latency_json(tally.latencies)},
                 {"packets_sent", packets_sent},
                 {"generations", tally.generations},
                 {"replications", total.delivered.size()},
                 {"simulated_s", tally.seconds},
                 {"ring", shape.ring.name()},
                 {"payload_bytes", double(shape.payload) * shape.ring.element_bits() / 8},
                 {"packet_bits", channel::packet_bits(*entry.scheme, entry.traffic)},
                 {"data_bits", data_bits},
                 {"parameters", entry.parameters},
                 {"reasons", tally.reasons},
                 {"decoders", tally.decoders},
                 {"error_ranks", Json::array()},
                 {"network", network_index}});
    for (const auto& [t, counts] : tally.error_ranks)
        json["error_ranks"].push_back(outcomes_json({{"rank", t}}, counts));
    const std::vector<std::size_t> nodes = entry.network->sinks();
    for (std::size_t i = 0; i < nodes.size(); ++i)
        json["sinks"].push_back(outcomes_json({{"sink", entry.network->nodes[nodes[i]].id}}, tally.sinks[i]));
    json["links"] = std::move(links);
    if (!total.files.is_null()) json["files"] = total.files;
    return json;
}

void warn_of_run(const Entry& entry, const EntryTotal& total, std::set<std::string>& warnings) {
    if (total.tally.window_limited) {
        warnings.insert(entry.name +
                        ": the source ran out of open generations while it waited for answers, which lowered goodput; "
                        "raise traffic.window");
    }
    if (total.tally.seconds / double(total.delivered.size()) < round_trips_in_a_fair_run * entry.round_trip_s &&
        total.files.is_null()) {
        warnings.insert(
            "a run lasted under 20 round trips, so filling the network lowers its goodput; raise generations for the "
            "steady rate");
    }
}

}  // namespace

void EntryTotal::add(const channel::Tally& replication) {
    tally.add(replication);
    delivered.push_back(
        {double(replication.outcomes().delivered) / double(replication.sinks.size()), replication.seconds});
}

Json results_json(const Scenario& scenario, const std::vector<EntryTotal>& totals) {
    Json results = Json::array(), networks = Json::array();
    std::set<std::string> warnings = scenario.warnings;
    for (std::size_t i = 0; i < totals.size(); ++i) {
        const Entry& entry = scenario.entries[i];
        if (i == 0 || entry.network != scenario.entries[i - 1].network) {
            if (Json network = network_json(*entry.network); networks.empty() || networks.back() != network)
                networks.push_back(std::move(network));
        }
        results.push_back(entry_json(entry, totals[i], networks.size() - 1));
        warn_of_run(entry, totals[i], warnings);
    }
    Json crossovers = find_crossovers(results);
    return {{"format", "lrpcsim-results"},
            {"version", 1},
            {"program_version", program_version()},
            {"name", scenario.name},
            {"timing", Json::object()},
            {"warnings", warnings},
            {"results", std::move(results)},
            {"crossovers", std::move(crossovers)},
            {"networks", std::move(networks)}};
}

}  // namespace lrpcsim::app
