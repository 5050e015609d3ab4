#include "apps/study/totals.hpp"

#include "apps/study/crossover.hpp"
#include "apps/text/version.hpp"

namespace lrpcsim::app {
namespace {

// Filling and draining the network takes a few round trips, which count as simulated time.
constexpr double round_trips_in_a_fair_run = 20;

NetworkResult describe(const channel::Network& network) {
    NetworkResult result;
    for (const channel::NodeSpec& node : network.nodes) {
        const bool placed = node.latitude && node.longitude;
        result.nodes.push_back({node.id, std::string(name(node.role)), !node.pollution.values.empty(),
                                placed ? node.latitude : std::nullopt, placed ? node.longitude : std::nullopt});
    }
    for (const channel::LinkSpec& link : network.links) {
        result.links.push_back(
            {network.nodes[link.from].id, network.nodes[link.to].id, link.rate_bps, channel::to_seconds(link.delay)});
    }
    return result;
}

void add_places(const channel::Network& network, const channel::Tally& tally, EntryResult& result) {
    const std::vector<std::size_t> sinks = network.sinks();
    for (std::size_t i = 0; i < sinks.size(); ++i) result.sinks.push_back({network.nodes[sinks[i]].id, tally.sinks[i]});
    for (std::size_t i = 0; i < tally.links.size(); ++i) {
        const channel::LinkCounts& counts = tally.links[i];
        const channel::LinkSpec& link = network.links[i];
        if (counts.sent == 0) continue;
        if (network.nodes[link.from].role != channel::Role::air) result.packets_sent += counts.sent;
        result.links.push_back({i, network.nodes[link.from].id, network.nodes[link.to].id, counts,
                                double(counts.sent) * result.packet_bits / link.rate_bps / tally.seconds});
    }
}

EntryResult result_of(const Entry& entry, const EntryTotal& total) {
    const channel::Tally& tally = total.tally;
    const channel::PacketShape shape = entry.scheme->shape();
    const auto sinks = double(tally.sinks.size());
    EntryResult result{entry.name, entry.kind, entry.point, tally.outcomes()};
    result.parameters = entry.parameters;
    result.ring = shape.ring.name();
    result.payload_bytes = double(entry.scheme->payload()) * shape.ring.element_bits() / 8;
    result.packet_bits = channel::packet_bits(*entry.scheme, entry.traffic);
    result.data_bits = entry.scheme->data_bits();
    result.generations = tally.generations;
    result.replications = total.delivered.size();
    result.simulated_s = tally.seconds;

    result.goodput_bps = double(result.outcomes.delivered) * result.data_bits / sinks / tally.seconds;
    if (const std::optional<Interval> interval = ratio_interval(total.delivered))
        result.goodput_interval_bps = {(*interval)[0] * result.data_bits, (*interval)[1] * result.data_bits};
    result.packet_goodput_bps = tally.intact_symbols * shape.ring.element_bits() / sinks / tally.seconds;
    result.min_cut_bps = entry.min_cut_bps;
    result.min_cut_share = result.goodput_bps / entry.min_cut_bps;
    const auto missed = double(result.outcomes.corrupted + result.outcomes.failed);
    result.failure_rate = missed / double(result.outcomes.total());
    // The sinks of a generation tend to fail together, so only generations count as trials.
    result.failure_rate_interval = binomial_interval(missed / sinks, double(tally.generations));
    if (const channel::LatencyHistogram& times = tally.latencies; !times.buckets.empty())
        result.latency_s = {times.mean(), times.quantile(0.5), times.quantile(0.95), times.quantile(0.99)};

    result.reasons = tally.reasons;
    result.decoders = tally.decoders;
    for (const auto& [t, counts] : tally.error_ranks) result.error_ranks.push_back({t, counts});
    result.files = total.files;
    add_places(*entry.network, tally, result);
    return result;
}

void warn_of_run(const Entry& entry, const EntryTotal& total, std::set<std::string>& warnings) {
    if (total.tally.window_limited) {
        warnings.insert(entry.name +
                        ": the source ran out of open generations while it waited for answers, which lowered goodput; "
                        "raise traffic.window");
    }
    if (total.tally.seconds / double(total.delivered.size()) < round_trips_in_a_fair_run * entry.round_trip_s &&
        total.files.empty()) {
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

Results results_of(const Scenario& scenario, const std::vector<EntryTotal>& totals) {
    Results results{program_version(), scenario.name, {}, scenario.warnings};
    for (std::size_t i = 0; i < totals.size(); ++i) {
        const Entry& entry = scenario.entries[i];
        if (i == 0 || entry.network != scenario.entries[i - 1].network) {
            if (NetworkResult network = describe(*entry.network);
                results.networks.empty() || results.networks.back() != network)
                results.networks.push_back(std::move(network));
        }
        results.entries.emplace_back(result_of(entry, totals[i])).network = results.networks.size() - 1;
        warn_of_run(entry, totals[i], results.warnings);
    }
    results.crossovers = find_crossovers(results.entries);
    return results;
}

}  // namespace lrpcsim::app
