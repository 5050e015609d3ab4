#include "apps/study/runs/node_costs.hpp"

#include <ctime>

#include "apps/study/jobs/stop.hpp"
#include "channel/observers/cost_meter.hpp"

namespace lrpcsim::app {
namespace {

// The run is made longer until it takes this long, which also warms the caches and the decoders' tables.
constexpr double least_measured_s = 0.15;
constexpr channel::GenerationId first_measured_generations = 8, most_measured_generations = 1 << 15;

double seconds_on(clockid_t clock) {
    timespec now{};
    clock_gettime(clock, &now);
    return double(now.tv_sec) + 1e-9 * double(now.tv_nsec);
}

// Returns the processor time of the whole run.
double measure_once(const Entry& entry, NodeCosts& costs) {
    const channel::Session session = entry.session(0);
    const channel::Network& network = session.whole_network();
    channel::EventStream events;
    channel::CostMeter meter(network.nodes.size(), events);
    const double wall_start = seconds_on(CLOCK_MONOTONIC), processor_start = seconds_on(CLOCK_THREAD_CPUTIME_ID);
    double delivered = 0;
    events.subscribe<channel::Record>([&](const channel::Record& record) {
        throw_if_stopped();
        if (record.outcome == channel::Outcome::delivered && !network.nodes[record.sink].decodes)
            delivered += network.wanted_share(record.sink);
    });
    channel::simulate_observed(
        session,
        channel::random_content(session.scheme(), channel::GenerationId(costs.generations), session.content_seed()),
        std::move(events), channel::Payloads::all);
    // The meter reads the wall clock, which is far quicker, so the time that went to other programs is taken out here.
    const double processor_s = seconds_on(CLOCK_THREAD_CPUTIME_ID) - processor_start;
    const double own_share = std::min(1.0, processor_s / (seconds_on(CLOCK_MONOTONIC) - wall_start));
    const double bits = delivered * session.scheme().data_bits() / double(network.sinks().size());
    const auto measure = [&](channel::Role role, std::optional<double>& seconds, std::optional<double>& bps) {
        double most = 0;
        for (std::size_t node = 0; node < network.nodes.size(); ++node) {
            if (network.nodes[node].role == role) most = std::max(most, meter.seconds()[node] * own_share);
        }
        // Several sources are simulated as one, and share its work equally.
        if (role == channel::Role::source) most /= double(network.source_count());
        seconds = most > 0 ? std::optional(most) : std::nullopt;
        bps = most > 0 && bits > 0 ? std::optional(bits / most) : std::nullopt;
    };
    measure(channel::Role::source, costs.source_s, costs.source_bps);
    measure(channel::Role::relay, costs.relay_s, costs.relay_bps);
    measure(channel::Role::sink, costs.sink_s, costs.sink_bps);
    return processor_s;
}

}  // namespace

std::vector<NodeCosts> measure_costs(const Scenario& scenario, const Results& results) {
    std::vector<NodeCosts> all;
    for (const EntryResult& result : results.entries) {
        const Entry& entry = scenario.entries.at(all.size()).candidate_with(result.tuned);
        NodeCosts costs{all.size(), result.scheme, first_measured_generations};
        measure_once(entry, costs);
        while (measure_once(entry, costs) < least_measured_s && costs.generations < most_measured_generations)
            costs.generations *= 4;
        all.push_back(std::move(costs));
    }
    return all;
}

}  // namespace lrpcsim::app
