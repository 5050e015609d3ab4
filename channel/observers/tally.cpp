#include "channel/observers/tally.hpp"

#include <bit>

namespace lrpcsim::channel {
namespace {

void count_name(std::map<std::string, std::uint64_t, std::less<>>& counts, std::string_view name,
                std::uint64_t times = 1) {
    auto entry = counts.find(name);
    if (entry == counts.end()) entry = counts.emplace(name, 0).first;
    entry->second += times;
}

}  // namespace

void OutcomeCounts::add(Outcome outcome) {
    ++(outcome == Outcome::failed ? failed : outcome == Outcome::corrupted ? corrupted : delivered);
}

void OutcomeCounts::add(const OutcomeCounts& other) {
    delivered += other.delivered;
    corrupted += other.corrupted;
    failed += other.failed;
}

void LatencyHistogram::add(Time latency) {
    const int shift = std::max(0, static_cast<int>(std::bit_width(static_cast<std::uint64_t>(latency))) - 8);
    Bucket& bucket = buckets[128 * shift + static_cast<int>(latency >> shift)];
    ++bucket.count;
    bucket.seconds += to_seconds(latency);
}

void LatencyHistogram::add(const LatencyHistogram& other) {
    for (const auto& [index, bucket] : other.buckets) {
        buckets[index].count += bucket.count;
        buckets[index].seconds += bucket.seconds;
    }
}

double LatencyHistogram::count() const {
    double sum = 0;
    for (const auto& entry : buckets) sum += double(entry.second.count);
    return sum;
}

double LatencyHistogram::quantile(double share) const {
    double left = count() * share;
    double value = 0;
    for (const auto& entry : buckets) {
        value = entry.second.seconds / double(entry.second.count);
        if ((left -= double(entry.second.count)) <= 0) break;
    }
    return value;
}

double LatencyHistogram::mean() const {
    Bucket all;
    for (const auto& entry : buckets) all = {all.count + entry.second.count, all.seconds + entry.second.seconds};
    return all.seconds / double(all.count);
}

void Tally::add(std::size_t sink_place, const Record& record) {
    const Verdict& verdict = record.decision.verdict;
    sinks[sink_place].add(record.outcome);
    intact_symbols += double(record.intact_symbols);
    if (record.error_profile) error_ranks[rank(*record.error_profile)].add(record.outcome);
    if (record.outcome == Outcome::delivered && record.started) latencies.add(record.decision.time - *record.started);
    if (!verdict.accepted) count_name(reasons, record.reason());
    if (verdict.accepted && !verdict.decoder.empty()) count_name(decoders, verdict.decoder);
}

void Tally::add(const Tally& other) {
    generations += other.generations;
    seconds += other.seconds;
    radio_packets += other.radio_packets;
    intact_symbols += other.intact_symbols;
    inner.add(other.inner);
    window_limited |= other.window_limited;
    sinks.resize(other.sinks.size());
    for (std::size_t i = 0; i < sinks.size(); ++i) sinks[i].add(other.sinks[i]);
    relays.resize(other.relays.size());
    for (std::size_t i = 0; i < relays.size(); ++i) relays[i].add(other.relays[i]);
    links.resize(other.links.size());
    for (std::size_t i = 0; i < links.size(); ++i) links[i].add(other.links[i]);
    latencies.add(other.latencies);
    series.step_s = other.series.step_s;
    series.steps.resize(other.series.steps.size());
    for (std::size_t i = 0; i < series.steps.size(); ++i) {
        series.steps[i].useful += other.series.steps[i].useful;
        series.steps[i].delay_s += other.series.steps[i].delay_s;
        series.steps[i].delays += other.series.steps[i].delays;
    }
    useful.resize(other.useful.size());
    for (std::size_t i = 0; i < useful.size(); ++i) useful[i] += other.useful[i];
    stream.packets += other.stream.packets;
    stream.generations_made += other.stream.generations_made;
    stream.generations_unsent += other.stream.generations_unsent;
    stream.arrival_delays.add(other.stream.arrival_delays);
    stream.in_order_delays.add(other.stream.in_order_delays);
    for (const auto& [t, counts] : other.error_ranks) error_ranks[t].add(counts);
    for (const auto& [reason, times] : other.reasons) count_name(reasons, reason, times);
    for (const auto& [decoder, times] : other.decoders) count_name(decoders, decoder, times);
}

OutcomeCounts Tally::outcomes() const {
    OutcomeCounts all;
    for (const OutcomeCounts& sink : sinks) all.add(sink);
    return all;
}

}  // namespace lrpcsim::channel
