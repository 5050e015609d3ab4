#include "channel/network/network.hpp"

#include <algorithm>
#include <array>
#include <functional>
#include <numeric>

#include "lrpcsim/ring.hpp"

namespace lrpcsim::channel {

std::string_view name(Role role) {
    constexpr std::array<std::string_view, 5> names{"source", "relay", "sink", "air", "junction"};
    return names.at(static_cast<std::size_t>(role));
}

std::size_t Network::source() const {
    return std::find_if(nodes.begin(), nodes.end(), [](const NodeSpec& node) { return node.role == Role::source; }) -
           nodes.begin();
}

std::optional<std::size_t> Network::origin_at(std::size_t node) const {
    const auto found = std::ranges::find(origins, node);
    return found == origins.end() ? std::nullopt : std::optional<std::size_t>(found - origins.begin());
}

double Network::wanted_shares() const {
    double sum = 0;
    for (const std::size_t sink : sinks()) sum += wanted_share(sink);
    return sum;
}

std::optional<std::size_t> Network::queue_limit(std::size_t link) const {
    const LinkSpec& own = links[link];
    double least = own.settings.number("queue", HUGE_VAL);
    for (std::size_t i = 0; own.kind == LinkKind::tx_link && i < as_drawn().links.size(); ++i) {
        const LinkSpec& drawn = as_drawn().links[i];
        if (drawn.from == own.from && drawn.is_radio())
            least = std::min(least, drawn.settings.number("queue", HUGE_VAL));
    }
    return least < HUGE_VAL ? std::optional(std::size_t(least)) : std::nullopt;
}

bool Network::has_attackers() const {
    return std::ranges::any_of(nodes, [](const NodeSpec& node) { return node.attack != Attack::none; });
}

std::vector<const LinkSettings*> Network::rank_errors() const {
    std::vector<const LinkSettings*> found;
    for (const LinkSpec& link : as_drawn().links) found.push_back(&link.settings);
    for (const NodeSpec& node : as_drawn().nodes) found.push_back(&node.pollution);
    std::erase_if(found, std::not_fn(&LinkSettings::has_rank_error));
    return found;
}

bool Network::has_errors_by_generation() const {
    return std::ranges::any_of(rank_errors(), [](const LinkSettings* settings) {
        const std::vector<double> profile = settings->list("rank_error.profile");
        return !settings->has("rank_error.block") && settings->number("rank_error.probability", 1) > 0 &&
               std::accumulate(profile.begin(), profile.end(), settings->number("rank_error.rank")) > 0;
    });
}

std::vector<std::size_t> Network::sources() const {
    std::vector<std::size_t> found;
    for (std::size_t i = 0; i < nodes.size(); ++i) {
        if (nodes[i].role == Role::source) found.push_back(i);
    }
    return found;
}

std::vector<std::size_t> Network::sinks() const {
    std::vector<std::size_t> found;
    for (std::size_t i = 0; i < nodes.size(); ++i) {
        if (nodes[i].role == Role::sink || nodes[i].also_sink) found.push_back(i);
    }
    return found;
}

std::vector<std::size_t> Network::decoding_relays() const {
    std::vector<std::size_t> found;
    for (std::size_t i = 0; i < nodes.size(); ++i) {
        if (nodes[i].decodes) found.push_back(i);
    }
    return found;
}

std::vector<bool> reachable(const Network& network, const std::vector<bool>& chosen,
                            const std::vector<std::size_t>& starts, bool backwards) {
    std::vector<std::vector<std::size_t>> next(network.nodes.size());
    for (std::size_t i = 0; i < network.links.size(); ++i) {
        const LinkSpec& link = network.links[i];
        if (chosen[i]) next[backwards ? link.to : link.from].push_back(backwards ? link.from : link.to);
    }
    std::vector<bool> reached(network.nodes.size());
    for (std::vector<std::size_t> pending = starts; !pending.empty();) {
        const std::size_t node = pending.back();
        pending.pop_back();
        if (reached[node]) continue;
        reached[node] = true;
        pending.insert(pending.end(), next[node].begin(), next[node].end());
    }
    return reached;
}

void share_the_air(Network& network, std::size_t receiver) {
    const std::size_t air = network.nodes.size();
    std::optional<LinkSpec> shared;
    std::size_t senders = 0;
    double queue = HUGE_VAL;
    for (LinkSpec& link : network.links) {
        if (link.to != receiver || !link.settings.has("snr_db")) continue;
        LinkSpec own{air, receiver, link.rate_bps, 0, {}};
        for (const char* key : {"snr_db", "detect", "protect_header"})
            own.settings.values[key] = {link.settings.number(key)};
        if (!shared) shared = own;
        if (own.settings.values != shared->settings.values || own.rate_bps != shared->rate_bps) {
            throw ParameterError("superpose",
                                 "senders that are heard at once share one rate, snr_db, detect and protect_header; "
                                 "give their links the same, and use gain for their strengths");
        }
        link.to = air;
        link.settings.values.erase("snr_db");
        queue = std::min(queue, link.settings.number("queue", HUGE_VAL));
        ++senders;
    }
    if (!shared || senders < 2) {
        throw ParameterError("superpose",
                             "fewer than two links with snr_db lead to this node; add snr_db to the links "
                             "that it hears at once");
    }
    if (queue < HUGE_VAL) shared->settings.values["queue"] = {queue};
    network.links.push_back(*shared);
    network.nodes.push_back({network.nodes[receiver].id + " (air)", Role::air});
}

}  // namespace lrpcsim::channel
