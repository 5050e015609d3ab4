#include "channel/observers/link_counter.hpp"

#include <algorithm>

namespace lrpcsim::channel {

void LinkCounts::add(const LinkCounts& other) {
    sent += other.sent;
    lost += other.lost;
    damaged += other.damaged;
    queue_dropped += other.queue_dropped;
    expired += other.expired;
    rejected += other.rejected;
    waiting += other.waiting;
    bits += other.bits;
}

// A trace's opportunity at `time` itself counts, since a packet may end on it.
double capacity_bits(const LinkSpec& link, Time time) {
    return link.settings.changes("rate") ? link.settings.trace->bits_before(time + 1)
                                         : link.rate_bps * to_seconds(time);
}

std::size_t drawn_link_of_queue(const Network& network, std::size_t link) {
    if (network.links[link].kind != LinkKind::tx_link) return network.drawn_link(link);
    const Turn& turn = network.turns[network.links[link].turn];
    for (const Turn::Listener& listener : turn.listeners) {
        for (const Turn::Signal& signal : listener.signals) {
            if (turn.tx_links[signal.transmitter] == link) return signal.drawn;
        }
    }
    return network.links[link].drawn;
}

// What a radio hears counts on the link from each transmitter that took part.
template <class Visit>
void LinkCounter::for_each_drawn_link(const Transmission& transmission, const Visit& visit) {
    const LinkSpec& link = network_.links[transmission.link()];
    if (transmission.crossing.start >= until_) return;
    if (link.kind == LinkKind::wire) return visit(network_.drawn_link(transmission.link()));
    if (link.kind != LinkKind::rx_link) return;
    const Turn& turn = network_.turns[link.turn];
    for (const Turn::Signal& signal :
         std::ranges::find(turn.listeners, transmission.link(), &Turn::Listener::rx_link)->signals) {
        if (std::ranges::count(transmission.inputs, turn.tx_links[signal.transmitter], &TransmissionId::link) > 0)
            visit(signal.drawn);
    }
}

void LinkCounter::count_sending(const Sent& sent) {
    if (network_.links[sent.link()].kind == LinkKind::tx_link && sent.crossing.start < until_) ++radio_packets_;
    for_each_drawn_link(sent, [&](std::size_t link) {
        const LinkSpec& drawn = network_.as_drawn().links[link];
        const double after_the_end =
            sent.crossing.end > until_ ? capacity_bits(drawn, sent.crossing.end) - capacity_bits(drawn, until_) : 0;
        ++counts_[link].sent;
        counts_[link].bits += std::max(0.0, sent.packet.bits - after_the_end);
    });
}

void LinkCounter::count_drop(const Dropped& dropped) {
    if (dropped.reason == Dropped::Reason::redundant || dropped.time >= until_ ||
        network_.links[dropped.link].kind == LinkKind::supply)
        return;
    LinkCounts& counts = counts_[drawn_link_of_queue(network_, dropped.link)];
    ++(dropped.reason == Dropped::Reason::queue_full ? counts.queue_dropped
       : dropped.reason == Dropped::Reason::too_late ? counts.expired
                                                     : counts.rejected);
}

LinkCounter::LinkCounter(const Network& network, EventStream& events, Time until)
    : network_(network), until_(until), counts_(network.as_drawn().links.size()) {
    events.subscribe<Sent>([this](const Sent& sent) { count_sending(sent); });
    events.subscribe<Dropped>([this](const Dropped& dropped) { count_drop(dropped); });
    events.subscribe<Lost>(
        [this](const Lost& lost) { for_each_drawn_link(lost, [&](std::size_t link) { ++counts_[link].lost; }); });
    events.subscribe<Damaged>([this](const Damaged& damaged) {
        for_each_drawn_link(damaged, [&](std::size_t link) { ++counts_[link].damaged; });
    });
    if (until == never) return;  // the run then ends with empty queues
    lengths_.resize(network.links.size());
    events.subscribe<QueueLength>([this](const QueueLength& length) {
        if (length.time >= until_ || length.packets == lengths_[length.link]) return;
        std::uint64_t& waiting = counts_[drawn_link_of_queue(network_, length.link)].waiting;
        waiting = waiting + length.packets - std::exchange(lengths_[length.link], length.packets);
    });
}

}  // namespace lrpcsim::channel
