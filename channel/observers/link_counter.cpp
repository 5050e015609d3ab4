#include "channel/observers/link_counter.hpp"

#include <algorithm>

namespace lrpcsim::channel {

void LinkCounts::add(const LinkCounts& other) {
    sent += other.sent;
    lost += other.lost;
    damaged += other.damaged;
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

LinkCounter::LinkCounter(const Network& network, EventStream& events, Time until)
    : network_(network), until_(until), counts_(network.as_drawn().links.size()) {
    events.subscribe<Sent>([this](const Sent& sent) {
        if (network_.links[sent.link()].kind == LinkKind::tx_link && sent.crossing.start < until_) ++radio_packets_;
        for_each_drawn_link(sent, [&](std::size_t link) { ++counts_[link].sent; });
    });
    events.subscribe<Lost>(
        [this](const Lost& lost) { for_each_drawn_link(lost, [&](std::size_t link) { ++counts_[link].lost; }); });
    events.subscribe<Damaged>([this](const Damaged& damaged) {
        for_each_drawn_link(damaged, [&](std::size_t link) { ++counts_[link].damaged; });
    });
}

}  // namespace lrpcsim::channel
