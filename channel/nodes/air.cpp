#include "channel/nodes/air.hpp"

#include <algorithm>

namespace lrpcsim::channel {

Air::Air(const Session& session, std::size_t node)
    : channel_({session.network().links[session.plan().nodes[node].outputs.front()].settings, session.scheme().shape(),
                session.node_seed(node)},
               gain_of(session.network().links[session.plan().nodes[node].inputs.front()].settings)) {
    const NodePlan& plan = session.plan().nodes[node];
    const std::size_t output = plan.outputs.front();
    for (const std::size_t link : plan.inputs) gains_.push_back(gain_of(session.network().links[link].settings));
    waits_.resize(gains_.size());
    for (const Feed& feed : session.plan().links[output].feeds)
        waits_[feed.input] = feed.hold + session.packet_interval(output);
    longest_backlog_ = from_seconds(8 * to_seconds(session.packet_interval(output)));
}

void Air::receive(std::size_t input, const Packet& packet, Time now) {
    auto slot = std::find_if(slots_.begin(), slots_.end(),
                             [&](const Slot& open) { return open.key == packet.header.key() && !open.packets[input]; });
    if (slot == slots_.end()) {
        // Packets that keep missing each other need more slots than the air has.
        if (!slots_.empty() && now - slots_.front().due > longest_backlog_) return;
        slot = slots_.insert(
            slot, {packet.header.key(), now + waits_[input], std::vector<std::optional<Packet>>(gains_.size())});
    }
    slot->packets[input] = packet;
    if (std::all_of(slot->packets.begin(), slot->packets.end(), [](const auto& held) { return held.has_value(); }))
        slot->due = now;
}

Time Air::ready_at(std::size_t /*output*/) const {
    return slots_.empty() ? never : slots_.front().due;
}

std::optional<Packet> Air::send(std::size_t /*output*/, Time /*now*/) {
    Packet combined;
    std::vector<GaussianChannel::Sender> senders;
    for (std::size_t input = 0; input < gains_.size(); ++input) {
        const std::optional<Packet>& packet = slots_.front().packets[input];
        if (!packet) continue;
        senders.push_back({&packet->symbols, gains_[input]});
        if (packet->header.level >= combined.header.level) combined = {packet->header, {}, packet->ticket};
    }
    GaussianChannel::Heard heard = channel_.hear(senders);
    combined.symbols = std::move(heard.symbols);
    combined.misheard = heard.damaged;
    slots_.pop_front();
    return combined;
}

}  // namespace lrpcsim::channel
