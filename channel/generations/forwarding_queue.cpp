#include "channel/generations/forwarding_queue.hpp"

#include <algorithm>

namespace lrpcsim::channel {
namespace {

RoundKey round_of(const TokenPacketPtr& packet) {
    return packet->header.round_key();
}

}  // namespace

void ForwardingQueue::push(PacketPtr packet, Time /*now*/) {
    count_in(*packet);
    TokenPacketPtr own = as<TokenPacket>(std::move(packet));
    const bool is_newest = packets_.empty() || round_of(packets_.back()) <= round_of(own);
    const auto place = is_newest ? packets_.end() : std::ranges::upper_bound(packets_, round_of(own), {}, round_of);
    packets_.insert(place, std::move(own));
    set_ready_at(0);
}

bool ForwardingQueue::is_late(const TokenPacket& packet, Time now) const {
    const DataClock& clock = session.data_clock();
    return clock.has_deadline() && now + session.time_to_a_sink(session.plan_of(packet.tokens.front().route), link) >
                                       clock.due(packet.header.generation, packet.header.row);
}

std::optional<Queue::Key> ForwardingQueue::peek(Time now) {
    for (; !packets_.empty() && is_late(*packets_.front(), now); packets_.pop_front()) drop_as_late(*packets_.front());
    if (!packets_.empty()) return round_of(packets_.front());
    set_ready_at(never);
    return {};
}

bool ForwardingQueue::holds(Key key) const {
    return std::ranges::binary_search(packets_, key, {}, round_of);
}

PacketPtr ForwardingQueue::pop(Key key, Inputs& inputs) {
    const auto place =
        round_of(packets_.front()) == key ? packets_.begin() : std::ranges::lower_bound(packets_, key, {}, round_of);
    TokenPacketPtr packet = std::move(*place);
    packets_.erase(place);
    count_out(*packet);
    note_leaving(*packet);
    if (packet->last) inputs.push_back(packet->last);
    if (packets_.empty()) set_ready_at(never);
    return packet;
}

}  // namespace lrpcsim::channel
