#include "channel/network/segments.hpp"

#include "channel/network/graph.hpp"

namespace lrpcsim::channel {

SinksBehind sinks_behind(const Network& network, std::size_t relay) {
    const std::vector<std::optional<std::size_t>> dominators = immediate_dominators(network);
    if (!dominators[relay]) return {};
    std::vector<bool> is_before(network.nodes.size()), open(network.links.size());
    for (auto node = dominators[relay]; node; node = dominators[*node]) is_before[*node] = true;
    for (std::size_t i = 0; i < open.size(); ++i) open[i] = !is_before[network.links[i].to];
    const std::vector<bool> behind = reachable(network, open, {relay});
    for (std::size_t i = 0; i < open.size(); ++i) open[i] = network.links[i].from != relay;
    const std::vector<bool> around = reachable(network, open, {network.source()});
    SinksBehind found;
    for (const std::size_t sink : network.sinks()) {
        if (behind[sink]) (around[sink] ? found.also_around_it : found.only_through_it).push_back(sink);
    }
    return found;
}

Network segment_from(const Network& network, std::size_t sender) {
    const std::vector<std::optional<std::size_t>> dominators = immediate_dominators(network);
    Network segment = network;
    for (std::size_t node = 0; node < segment.nodes.size(); ++node) {
        NodeSpec& spec = segment.nodes[node];
        std::optional<std::size_t> own_sender =
            spec.role == Role::sink || spec.decodes ? dominators[node] : std::nullopt;
        while (own_sender && !network.nodes[*own_sender].decodes && dominators[*own_sender])
            own_sender = dominators[*own_sender];
        if (spec.role != Role::air)
            spec.role = node == sender ? Role::source : own_sender == sender ? Role::sink : Role::relay;
    }
    return segment;
}

}  // namespace lrpcsim::channel
