#include "channel/session/suspects.hpp"

#include <bit>
#include <map>
#include <numeric>

namespace lrpcsim::channel {
namespace {

constexpr std::size_t mark_count = 64;

template <class Count>
Count sum_of_largest(std::vector<Count> counts, std::size_t how_many) {
    std::ranges::sort(counts, std::greater());
    return std::accumulate(counts.begin(), counts.begin() + std::ptrdiff_t(std::min(how_many, counts.size())), Count{});
}

// By node: the largest share of a sink's tokens that it sends on.
std::vector<double> shares_sent(const Network& network, const Plan& plan) {
    std::map<std::size_t, double> totals;                           // by sink
    std::map<std::pair<std::size_t, std::size_t>, double> through;  // by node and sink
    for (const Route& route : plan.routes) {
        totals[route.sink] += route.rate_bps;
        for (const Route::Hop& hop : route.hops) through[{network.links[hop.link].from, route.sink}] += route.rate_bps;
    }
    std::vector<double> shares(network.nodes.size());
    for (const auto& [place, bps] : through)
        shares[place.first] = std::max(shares[place.first], bps / totals[place.second]);
    return shares;
}

}  // namespace

Suspects::Suspects(const Network& network, const Plan& plan) : marks(network.links.size()) {
    const std::vector<NodeSpec>& drawn = network.as_drawn().nodes;
    const std::vector<double> shares = shares_sent(network, plan);
    double largest = 0;
    for (std::size_t node = 0; node < drawn.size(); ++node) {
        if (drawn[node].attack == Attack::none) continue;
        largest = std::max(largest, shares[node]);
        ++liars;
    }
    std::vector<SuspectMarks> by_node(network.nodes.size());
    SuspectMarks used = 0;
    for (std::size_t node = 0, relays = 0; node < drawn.size(); ++node) {
        if (drawn[node].role != Role::relay) continue;
        const SuspectMarks own = SuspectMarks{1} << relays++ % mark_count;
        if (shares[node] <= largest * (1 + 1e-6)) by_node[node] = own;
        if (shares[node] > 0) used |= by_node[node];
    }
    in_use = std::size_t(std::popcount(used));
    for (std::size_t link = 0; link < marks.size(); ++link) marks[link] = by_node[network.links[link].from];
    for (const Turn& turn : network.turns) {
        for (const Turn::Listener& listener : turn.listeners) {
            for (const Turn::Signal& signal : listener.signals)
                marks[listener.rx_link] |= marks[turn.tx_links[signal.transmitter]];
        }
    }
}

// On a link, a token may be mixed with those of any other sink, and then has their marks too. Repair packets are few,
// and are left out.
double Suspects::planned_share(const Network& network, const Plan& plan) const {
    std::vector<std::map<std::size_t, SuspectMarks>> on_link(marks.size());  // and by sink
    std::vector<SuspectMarks> arriving(plan.routes.size());
    for (bool has_grown = true; std::exchange(has_grown, false);) {
        for (std::size_t i = 0; i < plan.routes.size(); ++i) {
            const Route& route = plan.routes[i];
            arriving[i] = 0;
            for (const Route::Hop& hop : route.hops) {
                SuspectMarks& own = on_link[hop.link][route.sink];
                has_grown |= (arriving[i] & ~own) != 0;
                own |= arriving[i];
                for (const auto& [sink, others] : on_link[hop.link]) arriving[i] |= sink == route.sink ? 0 : others;
                arriving[i] |= marks[hop.link];
            }
        }
    }
    double most = 0;
    for (std::size_t sink = 0; sink < network.sinks().size(); ++sink) {
        std::vector<double> by_mark(mark_count);
        double total = 0;
        for (std::size_t i = 0; i < plan.routes.size(); ++i) {
            const double bps = plan.routes[i].sink == sink ? plan.routes[i].rate_bps * plan.routes[i].survival : 0;
            total += bps;
            for (std::size_t mark = 0; mark < mark_count; ++mark)
                by_mark[mark] += double(arriving[i] >> mark & 1) * bps;
        }
        if (total > 0) most = std::max(most, sum_of_largest(by_mark, liars) / total);
    }
    return std::min(1.0, most);
}

void SuspectCount::add(SuspectMarks marks) {
    marked_ += marks != 0 ? 1 : 0;
    by_mark_.resize(std::max<std::size_t>(by_mark_.size(), std::bit_width(marks)));
    for (; marks != 0; marks &= marks - 1) ++by_mark_[std::size_t(std::countr_zero(marks))];
}

std::size_t SuspectCount::most(std::size_t liars) const {
    return std::min(marked_, sum_of_largest(by_mark_, liars));
}

}  // namespace lrpcsim::channel
