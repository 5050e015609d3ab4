#include "apps/study/results/totals.hpp"

#include <numeric>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "apps/scenario/sweep.hpp"
#include "apps/study/results/crossover.hpp"
#include "apps/study/results/outages.hpp"
#include "apps/study/results/timed_results.hpp"
#include "apps/text/text.hpp"
#include "apps/text/units.hpp"
#include "apps/text/version.hpp"

namespace lrpcsim::app {
namespace {

// In whole generations, of which a sink that is a source lacks only a part.
double wanted_and_delivered(const Entry& entry, const channel::Tally& tally) {
    const std::vector<std::size_t> sinks = entry.network->sinks();
    double sum = 0;
    for (std::size_t i = 0; i < sinks.size(); ++i)
        sum += double(tally.sinks[i].delivered) * entry.network->wanted_share(sinks[i]);
    return sum;
}

double useful_generations(const channel::Tally& tally) {
    return std::accumulate(tally.useful.begin(), tally.useful.end(), 0.0);
}

NetworkResult describe(const channel::Network& network) {
    NetworkResult result;
    for (const channel::NodeSpec& node : network.nodes) {
        const bool placed = node.latitude && node.longitude;
        result.nodes.push_back(
            {node.id, std::string(name(node.role)),
             !node.pollution.values.empty() || node.attack != channel::Attack::none,
             placed ? node.latitude : std::nullopt, placed ? node.longitude : std::nullopt, node.also_sink,
             node.attack == channel::Attack::none ? ""
                                                  : std::string(channel::attack_names.at(std::size_t(node.attack))),
             node.decodes});
    }
    for (const channel::LinkSpec& link : network.links) {
        result.links.push_back({network.nodes[link.from].id, network.nodes[link.to].id, link.rate_bps,
                                channel::to_seconds(link.delay), link.is_radio()});
    }
    result.traces = traces_of(network);
    return result;
}

void add_places(const channel::Network& network, const EntryTotal& total, EntryResult& result) {
    const channel::Tally& tally = total.tally;
    const std::vector<std::size_t> sinks = network.sinks();
    for (std::size_t i = 0; i < sinks.size(); ++i) result.sinks.push_back({network.nodes[sinks[i]].id, tally.sinks[i]});
    for (const std::size_t relay : network.decoding_relays())
        result.relays.push_back({network.nodes[relay].id, tally.relays[result.relays.size()]});
    result.packets_sent = tally.radio_packets;
    for (std::size_t i = 0; i < tally.links.size(); ++i) {
        const channel::LinkCounts& counts = tally.links[i];
        const channel::LinkSpec& link = network.links[i];
        if (counts.sent + counts.queue_dropped + counts.expired == 0) continue;
        if (network.nodes[link.from].role != channel::Role::air && !link.is_radio()) result.packets_sent += counts.sent;
        double capacity = 0;
        for (const RatioSample& run : total.delivered)
            capacity += channel::capacity_bits(link, channel::from_seconds(run.time));
        result.links.push_back({i, network.nodes[link.from].id, network.nodes[link.to].id, counts.sent, counts.lost,
                                counts.damaged, counts.bits > 0 ? counts.bits / capacity : 0, counts.queue_dropped,
                                counts.expired, counts.rejected, counts.waiting});
    }
}

// Batches of one replication share its code, so only whole replications show what the choice of code does.
Interval interval_over_codes(const Entry& entry, const EntryTotal& total, const Goodput& steady) {
    std::vector<RatioSample> runs;
    for (const SteadyPart& part : total.steady) {
        RatioSample& run = runs.emplace_back(RatioSample{0, 0});
        for (const RatioSample& batch : part.batches)
            run = {run.amount + batch.amount * entry.scheme->data_bits(), run.time + batch.time};
    }
    const Interval wide = entry.has_own_codes() ? ratio_interval(runs).value_or(steady.interval) : steady.interval;
    return {std::max(0.0, std::min(wide[0], steady.interval[0])), std::max(wide[1], steady.interval[1])};
}

Interval failure_interval(const Entry& entry, const EntryTotal& total) {
    const channel::Tally& tally = total.tally;
    const auto generations = double(tally.generations);
    const double missed = generations - double(tally.outcomes().delivered) / double(tally.sinks.size());
    // The sinks of a generation tend to fail together, and so do the generations of a burst of bad luck.
    const double alike = 1 + 2 * entry.scales.burst_s * generations / tally.seconds;
    const Interval within = binomial_interval(missed / alike, generations / alike);
    std::vector<RatioSample> runs;
    runs.reserve(total.delivered.size());
    for (std::size_t i = 0; i < total.delivered.size(); ++i) {
        const double count = total.generations[i];
        runs.push_back({count - total.delivered[i].amount, count});
    }
    const Interval wide = entry.has_own_codes() ? ratio_interval(runs).value_or(within) : within;
    return {std::max(0.0, std::min(wide[0], within[0])), std::min(1.0, std::max(wide[1], within[1]))};
}

EntryResult result_of(const Entry& entry, const EntryTotal& total) {
    const channel::Tally& tally = total.tally;
    const channel::PacketShape shape = entry.scheme->shape();
    const auto sinks = double(tally.sinks.size());
    EntryResult result{entry.name, entry.kind, entry.point, tally.outcomes()};
    result.parameters = entry.parameters;
    result.tuned = entry.tuned;
    result.not_ranked = entry.not_ranked;
    result.ring = shape.ring.name();
    result.payload_bytes = double(entry.scheme->payload()) * shape.ring.element_bits() / 8;
    result.packet_bits = entry.packet_bits;
    result.plan = entry.plan.after(tally.seconds / double(total.delivered.size()));
    result.data_bits = entry.scheme->data_bits();
    result.generations = tally.generations;
    result.replications = total.delivered.size();
    result.simulated_s = tally.seconds;

    result.goodput_bps = whole_run_goodput(entry, total);
    const double wanted = wanted_and_delivered(entry, tally);
    const double bits_each = result.data_bits * (wanted > 0 ? wanted / double(result.outcomes.delivered) : 1);
    const double bits = total.useful.empty() ? bits_each : result.data_bits;
    if (const std::optional<Interval> interval = ratio_interval(total.useful.empty() ? total.delivered : total.useful))
        result.goodput_interval_bps = {(*interval)[0] * bits, (*interval)[1] * bits};
    result.packet_goodput_bps = tally.intact_symbols * shape.ring.element_bits() / sinks / tally.seconds;
    result.min_cut_bps = entry.min_cut_bps;
    result.bound_bps = entry.bound_bps;
    result.rank_bound_bps = entry.rank_bound_bps;
    result.errors_by_generation = entry.network->has_errors_by_generation();
    result.honest_bound_bps = entry.honest_bound_bps;
    result.guard_is_auto = entry.scheme->counts_suspects();
    result.guard_is_proof = entry.guard_is_proof;
    result.computation_rate_bps = entry.computation_bps;
    // The min-cut is the worst sink's, and others may well get more.
    const double worst_share = worst_sink_share(entry, tally) / entry.min_cut_bps;
    result.min_cut_share = result.goodput_bps * worst_share;
    if (const std::optional<Goodput> steady = steady_goodput(entry, total)) {
        result.steady_goodput_bps = steady->value;
        result.steady_goodput_interval_bps =
            entry.is_transient() ? steady->interval : interval_over_codes(entry, total, *steady);
        result.steady_min_cut_share = std::min(1.0, steady->value * worst_share);
    }
    const auto missed = double(result.outcomes.corrupted + result.outcomes.failed);
    result.failure_rate = missed / double(result.outcomes.total());
    result.failure_rate_interval = failure_interval(entry, total);
    result.wrong_answer_chance = entry.wrong_answer_chance;
    if (const channel::LatencyHistogram& times = tally.latencies; !times.buckets.empty())
        result.latency_s = {times.mean(), times.quantile(0.5), times.quantile(0.95), times.quantile(0.99)};

    if (shape.inner.parity > 0) result.inner_code = tally.inner;
    result.reasons = tally.reasons;
    result.decoders = tally.decoders;
    for (const auto& [t, counts] : tally.error_ranks) result.error_ranks.push_back({t, counts});
    result.files = total.files;
    add_places(entry.network->as_drawn(), total, result);
    return result;
}

// Up to two significant digits.
double rounded_up(double count) {
    const double unit = std::pow(10, std::max(0.0, std::floor(std::log10(count)) - 1));
    return std::ceil(count / unit) * unit;
}

void warn_of_run(const Entry& entry, const EntryTotal& total, const EntryResult& result,
                 std::set<std::string>& warnings) {
    const std::string who = entry.name + (entry.point.empty() ? "" : " (" + point_text(entry.point) + ")");
    if (const std::string warning = solver_warning(result.plan.value_or(entry.plan)); !warning.empty())
        warnings.insert(entry.name + ": " + warning);
    if (total.tally.window_limited) {
        warnings.insert(entry.name +
                        ": the source ran out of open generations while it waited for answers, which lowered goodput; "
                        "raise traffic.window" +
                        (entry.precision ? "" : R"(, or set precision = "1%" in place of generations)"));
    }
    if (const auto steady = steady_goodput(entry, total);
        steady && entry.precision && relative_half_width(entry, *steady) > *entry.precision && result.files.empty()) {
        warnings.insert(fmt::format(
            "{}: precision asks for {:.2g}%, but the interval is within {:.2g}% after the most {} that are allowed; "
            "raise {}",
            who, 100 * *entry.precision, 100 * relative_half_width(entry, *steady),
            result.duration_s ? "replications" : "generations", result.duration_s ? "duration" : "generations"));
    }
    if (const std::uint64_t wrong = result.outcomes.corrupted;
        wrong > 0 && (result.type().weighs_evidence || entry.honest_bound_bps)) {
        warnings.insert(fmt::format(
            "{}: a sink accepted wrong data in {} of {} generations; {}", who, wrong, result.outcomes.total(),
            entry.honest_bound_bps ? R"(use tagged with a shared key, or gabidulin with guard = "auto")"
                                   : "set traffic.checksum"));
    }
    const auto delivered = [](const EntryResult::AtSink& sink) { return sink.outcomes.delivered; };
    const auto [worst, best] = std::ranges::minmax(result.sinks, {}, delivered);
    if (2 * delivered(worst) < delivered(best) && delivered(best) >= 10) {
        warnings.insert(
            fmt::format("{}: the sink {} is starved, with {} generations where {} has {}; goodput is their mean, and "
                        "the share of the min-cut is the worst sink's",
                        who, in_quotes(worst.sink), delivered(worst), in_quotes(best.sink), delivered(best)));
    }
}

}  // namespace

void EntryTotal::add(RunResult replication) {
    const channel::Tally& one = replication.tally;
    tally.add(one);
    delivered.push_back({double(one.outcomes().delivered) / double(one.sinks.size()), one.seconds});
    generations.push_back(double(one.generations));
    if (!one.useful.empty()) useful.push_back({useful_generations(one) / double(one.sinks.size()), one.seconds});
    steady.push_back(std::move(replication.steady));
    if (files.empty()) files = std::move(replication.files);
}

double EntryTotal::generations_wanted() const {
    double wanted = 2 * double(tally.generations) / double(steady.size());
    for (const SteadyPart& part : steady) wanted = std::max(wanted, part.generations_wanted(steady.size()));
    return wanted;
}

double whole_run_goodput(const Entry& entry, const EntryTotal& total) {
    const channel::Tally& tally = total.tally;
    return (tally.useful.empty() ? wanted_and_delivered(entry, tally) : useful_generations(tally)) *
           entry.scheme->data_bits() / double(tally.sinks.size()) / tally.seconds;
}

double worst_sink_share(const Entry& entry, const channel::Tally& tally) {
    const std::vector<std::size_t> sinks = entry.network->sinks();
    double least = HUGE_VAL;
    for (std::size_t i = 0; i < sinks.size(); ++i) {
        least = std::min(least, tally.useful.empty() ? double(tally.sinks[i].delivered)
                                                     : tally.useful[i] / entry.network->wanted_share(sinks[i]));
    }
    const double all = tally.useful.empty() ? wanted_and_delivered(entry, tally) : useful_generations(tally);
    return least > 0 ? least * entry.network->wanted_shares() / all : 0;
}

bool is_window_limited(const Entry& entry, const EntryTotal& total) {
    return total.tally.window_limited && !entry.chose_window;
}

std::optional<Goodput> steady_goodput(const Entry& entry, const EntryTotal& total) {
    const double bits = entry.scheme->data_bits();
    const std::optional<SteadyRate> rate =
        entry.is_transient() && total.files.empty() && !total.useful.empty()
            ? SteadyRate{whole_run_goodput(entry, total) / bits, total.useful.size() > 1
                                                                     ? ratio_interval(total.useful).value_or(Interval{})
                                                                     : interval_over_time(total.tally)}
            : steady_rate(total.steady, entry.scales, entry.traffic.feedback);
    if (!rate || is_window_limited(entry, total)) return {};
    // Data that was made before the warm-up ended may arrive after it, but no rate can last above what is offered.
    const double most = entry.traffic.rate_bps > 0 ? entry.offered_bps() : HUGE_VAL,
                 value = std::min(most, rate->value * bits);
    const Goodput steady{value,
                         {std::clamp(rate->interval[0] * bits, 0.0, value), std::max(value, rate->interval[1] * bits)}};
    // Nor can a rate last above the bound. Unless lucky links explain it, the run was too short for its edges to fade.
    const double least = entry.scales.impairments_a_second > 0 ? steady.interval[0] : steady.value;
    if (!entry.is_transient() && least * worst_sink_share(entry, total.tally) > entry.bound_bps) return {};
    return steady;
}

double relative_half_width(const Entry& entry, const Goodput& goodput) {
    return entry.bound_bps > 0 ? (goodput.interval[1] - goodput.value) / std::max(goodput.value, entry.bound_bps / 20)
                               : 0;
}

Results empty_results(const Scenario& scenario) {
    return {program_version(), scenario.name, {}, scenario.warnings, scenario.topologies};
}

void add_entry(Results& results, const Entry& entry, const EntryTotal& total) {
    if (results.entries.empty() || results.entries.back().point != entry.point || !entry.network->turns.empty()) {
        if (NetworkResult network = describe(entry.network->as_drawn());
            results.networks.empty() || results.networks.back() != network)
            results.networks.push_back(std::move(network));
    }
    EntryResult& result = results.entries.emplace_back(result_of(entry, total));
    result.network = results.networks.size() - 1;
    results.warnings.insert(entry.warnings.begin(), entry.warnings.end());
    // What a search has found hopeless or wrong would gain nothing by a longer run.
    const bool is_useless = entry.is_searched && (result.goodput_bps == 0 || result.outcomes.corrupted > 0);
    if (result.is_unsteady() && !is_window_limited(entry, total) && !is_useless)
        result.generations_wanted = std::uint64_t(rounded_up(total.generations_wanted()));
    add_timed_results(entry, total.tally, result, results.warnings);
    warn_of_run(entry, total, result, results.warnings);
    result.needs_duration = !result.duration_s && channel::to_seconds(entry.scales.first_change) <
                                                      result.simulated_s / double(result.replications);
    if (entry.network->duration > 0 && !result.files.empty())
        results.warnings.insert("a run with --input lasts until the file has been sent, whatever the duration is");
    result.down_shares = down_shares(entry.network->as_drawn(), result.simulated_s / double(result.replications));
}

void compare_entries(Results& results) {
    unrank_unlike_outages(results);
    std::vector<EntryResult>& entries = results.entries;
    std::set<Json> unfair_points;
    for (const EntryResult& entry : entries) {
        if (entry.needs_duration) unfair_points.insert(entry.point);
    }
    for (EntryResult& entry : entries) entry.needs_duration = unfair_points.contains(entry.point);
    if (entries.size() > 1 && entries[0].point == entries[1].point && entries[0].files.empty() &&
        !unfair_points.empty()) {
        results.warnings.insert(
            R"(a link may change with time, and a slower scheme's run lasts longer, so no winner is named; set duration, such as "10s", in place of generations, or give a steady Python model stationary = True)");
    }
    results.crossovers = find_crossovers(results.entries);
    results.winners = find_winners(results.entries);
    std::set<std::string> schemes;
    std::uint64_t wanted = 0;
    double wanted_s = 0;
    for (const EntryResult& entry : results.entries) {
        if (entry.generations_wanted > 0) schemes.insert(entry.scheme);
        wanted = std::max(wanted, entry.generations_wanted);
        if (entry.duration_s)
            wanted_s =
                std::max(wanted_s, double(entry.generations_wanted) * entry.simulated_s / double(entry.generations));
    }
    if (wanted == 0) return;
    results.warnings.insert(
        fmt::format(R"({}: a run was too short to become steady, so it has no interval and is not ranked; set {})",
                    fmt::join(schemes, ", "),
                    wanted_s > 0 ? fmt::format(R"(duration = "{}s")", rounded_up(wanted_s))
                                 : fmt::format(R"(generations = {}, or precision = "1%" in its place)", wanted)));
}

}  // namespace lrpcsim::app
