#include "channel/planning/bounds.hpp"

#include "channel/links/lattice.hpp"
#include "channel/network/graph.hpp"
#include "channel/planning/sharing.hpp"

namespace lrpcsim::channel {
namespace {

std::vector<double> raw_rates(const Network& network) {
    std::vector<double> rates(network.links.size());
    std::ranges::transform(network.links, rates.begin(), &LinkSpec::rate_bps);
    return rates;
}

// A turn goes at the highest `ear_bps` of its listeners.
double cut_bps(const Network& network, std::vector<double> bps, const std::vector<double>& ear_bps,
               const std::vector<double>& heard_shares) {
    if (!network.folded) return min_cut_bps(network, bps);
    std::vector<double> turn_bps(network.turns.size());
    for (std::size_t i = 0; i < bps.size(); ++i) {
        const LinkSpec& link = network.links[i];
        if (link.kind == LinkKind::ear) turn_bps[link.turn] = std::max(turn_bps[link.turn], ear_bps[i]);
    }
    Capacities capacities{std::move(bps)};
    capacities.fill_in_turns(network, turn_bps, heard_shares);
    const double exact = share_out(network, capacities).most_bps * double(network.origins.size()) *
                         network.wanted_shares() / double(network.sinks().size());
    // The linear program is right to six digits.
    const double digit = exact > 0 ? std::pow(10, std::floor(std::log10(exact) + 1e-6) - 5) : 1;
    return std::round(exact / digit) * digit;
}

}  // namespace

double raw_cut_bps(const Network& network) {
    return cut_bps(network, raw_rates(network), raw_rates(network), std::vector<double>(network.links.size(), 1));
}

double bound_bps(const Network& network, const std::vector<Link>& links) {
    std::vector<double> capacities, heard_shares;
    for (const Link& link : links) {
        capacities.push_back(link.capacity_bps());
        heard_shares.push_back(1 - link.certain_loss());
    }
    // A weak talker gains nothing by being heard with a strong one.
    for (const Turn& turn : network.turns) {
        for (const Turn::Listener& listener : turn.listeners) {
            for (const Turn::Voice& voice : listener.voices)
                capacities[voice.wave] =
                    heard_shares[listener.ear] * network.air.symbol_rate * std::log2(1 + voice.gain * voice.gain) / 2;
        }
    }
    return cut_bps(network, capacities, raw_rates(network), heard_shares);
}

std::optional<double> computation_bps(const Network& network, const PacketShape& shape) {
    if (network.turns.empty()) return {};
    std::vector<double> bps = raw_rates(network);
    for (std::size_t i = 0; i < bps.size(); ++i) {
        if (network.links[i].kind == LinkKind::ear)
            bps[i] = network.air.symbol_rate * computation_rate({network.links[i].settings, shape, 0, &network.air});
    }
    return cut_bps(network, bps, bps, std::vector<double>(bps.size(), 1));
}

}  // namespace lrpcsim::channel
