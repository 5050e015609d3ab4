#include "apps/scenario/search/link_outlook.hpp"

#include "channel/planning/bounds.hpp"
#include "channel/planning/multicast.hpp"

namespace lrpcsim::app {

const LinkOutlook::UnderAlphabet& LinkOutlook::under(std::size_t alphabet) const {
    const auto [place, is_new] = known_.try_emplace(alphabet);
    UnderAlphabet& known = place->second;
    if (!is_new) return known;
    known.usual.alphabet = alphabet;
    // A fixed n may allow only a small k.
    for (const std::size_t size : {8, 4, 2, 1}) {
        known.usual.size = space_.given_size().value_or(size * space_.network().sources().size());
        if ((known.entry = space_.entry(space_.settings(known.usual, true)))) break;
    }
    if (!known.entry) return known;
    const channel::SchemeSettings& settings = known.entry->settings;
    known.usual.size = space_.type().code_family.empty() ? settings.generation_size : settings.code.k;
    const channel::Network& network = *settings.network;
    const channel::PacketShape shape = channel::shape_for(settings, 0);
    double kept = 0, physical = 0;
    for (std::size_t i = 0; i < network.links.size(); ++i) {
        if (!network.links[i].is_physical()) continue;
        // Deep fades would swamp the mean, and no parity helps against them.
        const channel::Link link(network, i, shape, 1e4, 0, {network.air.fades ? 0.5 : 1});
        const double chance = link.scattered_errors() / double(shape.symbols());
        ++known.links[chance > 0 ? std::exp2(std::round(8 * std::log2(chance)) / 8) : 0];
        const auto may_scatter = [&](const char* key) {
            return network.links[i].settings.has(key) || network.nodes[network.links[i].from].pollution.has(key);
        };
        known.has_scattered_damage |= chance > 0 || network.links[i].kind == channel::LinkKind::rx_link ||
                                      std::ranges::any_of(std::array{"symbol_error", "snr_db", "model"}, may_scatter);
        known.has_damage |= known.has_scattered_damage || link.damage_share() > 0;
        kept += 1 - link.loss_share();
        ++physical;
    }
    // As for two links of the mean kind.
    known.arriving_share = std::max(0.05, std::pow(kept / physical, std::min(2.0, physical)));
    if (network.has_attackers()) known.attacked_share = channel::attackers_share(network);
    return known;
}

channel::MeanAndVariance LinkOutlook::errors(const Point& point) const {
    const std::optional<SchemeEntry>& entry = under(point.alphabet).entry;
    if (!entry || !has_damage(point.alphabet)) return {};
    channel::PacketShape shape = channel::shape_for(entry->settings, point.size);
    if (space_.is_free().payload)
        shape.payload = std::size_t(std::ceil(8 * double(point.payload_bytes) / shape.ring.element_bits()));
    try {
        return channel::usual_errors(*entry->settings.network, shape, point.size, entry->settings.drop_above);
    } catch (const ParameterError&) {
        return {};  // the packets are too short for some link, which a trial will find too
    }
}

std::size_t LinkOutlook::paths() const {
    const channel::Network& network = space_.network();
    const auto at = [&](std::size_t node, auto end) {
        return std::size_t(std::ranges::count(network.links, node, end));
    };
    return std::min(at(network.source(), &channel::LinkSpec::from),
                    at(network.sinks().front(), &channel::LinkSpec::to));
}

std::size_t LinkOutlook::block() const {
    double longest = 0;
    for (const channel::LinkSettings* settings : space_.network().rank_errors())
        longest = std::max(longest, settings->number("rank_error.block"));
    return std::size_t(longest);
}

// The share of a packet that is data, times the chance that it crosses two links of the mean kind.
double LinkOutlook::estimated_share(const Point& point) const {
    const UnderAlphabet& known = under(point.alphabet);
    if (!known.entry) return 0;
    const channel::SchemeSettings& settings = known.entry->settings;
    channel::PacketShape shape = channel::shape_for(settings, space_.type().mixes ? settings.generation_size : 0);
    const double element_bytes = shape.ring.element_bits() / 8;
    if (space_.is_free().payload) shape.payload = std::size_t(std::ceil(double(point.payload_bytes) / element_bytes));
    if (const std::size_t checks = space_.is_free().inner_parity ? point.inner_parity : settings.inner_parity;
        checks > 0)
        shape.inner = {shape.ring, shape.symbols(), checks};
    const auto elements = double(shape.symbols());
    double links = 0, crossing = 0;
    for (const auto& [chance, count] : known.links) {
        links += count;
        crossing += count * (1 - shape.chance_of_damage(chance * elements));
    }
    return double(shape.payload) / (elements + double(known.entry->traffic.header_bytes) / element_bytes) *
           std::pow(crossing / links, 2);
}

Point LinkOutlook::with_best_payload(Point point) const {
    if (!space_.is_free().payload) return point;
    point.payload_bytes = std::ranges::max(payload_lengths, {}, [&, other = point](std::size_t bytes) mutable {
        other.payload_bytes = bytes;
        return estimated_share(other);
    });
    return point;
}

Point LinkOutlook::with_best_parity(Point point) const {
    if (!space_.is_free().inner_parity) return point;
    point.inner_parity = std::ranges::max(inner_parities, {}, [&, other = point](std::size_t parity) mutable {
        other.inner_parity = parity;
        return estimated_share(other);
    });
    return point;
}

Point LinkOutlook::with_best_payload_and_parity(const Point& point) const {
    std::vector<Point> points;
    for (Point other = point; const std::size_t bytes : payload_lengths) {
        if (space_.is_free().payload) other.payload_bytes = bytes;
        points.push_back(with_best_parity(other));
    }
    return std::ranges::max(points, {}, [&](const Point& one) { return estimated_share(one); });
}

}  // namespace lrpcsim::app
