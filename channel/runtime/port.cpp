#include "channel/runtime/port.hpp"

namespace lrpcsim::channel {

Port::Port(Runtime& runtime, Node& sender, std::size_t link)
    : runtime_(runtime),
      events_(runtime.setup().events),
      index_(link),
      from_(runtime.setup().network.links[link].from),
      limit_(runtime.setup().network.queue_limit(link).value_or(runtime.setup().protocol.default_queue(link))),
      queue_(sender.make_queue(link)),
      link_(runtime.setup().protocol.make_link(link)) {}

void Port::offer(PacketPtr packet, Time now) {
    events_.publish(Offered{now, index_, *packet});
    if (!queue_->has_room(*packet, limit_))
        return events_.publish(Dropped{now, index_, *packet, Dropped::Reason::queue_full});
    queue_->push(std::move(packet), now);
    note_length(now);
}

std::optional<Queue::Key> Port::peek(Time now) {
    if (queue_->ready_at() > now) return {};
    const ComputingFor sender(events_, from_);
    const std::optional<Queue::Key> key = queue_->peek(now);
    note_length(now);
    return key;
}

Port::Departure Port::take(Queue::Key key, Time now) {
    const ComputingFor sender(events_, from_);
    Departure departure;
    departure.packet = queue_->pop(key, departure.inputs);
    note_length(now);
    return departure;
}

std::string_view Port::spoil(Packet& packet, Matrix& symbols, Time now) {
    Adversary* const adversary = runtime_.setup().adversary;
    const std::string_view attack = adversary != nullptr ? adversary->tamper(from_, packet) : std::string_view();
    const std::string_view pollution = link_.pollute({symbols, now, packet.group.label()});
    return attack.empty() ? pollution : attack;
}

// With a ledger, the link acts on zeros in place of the packet, so that what arrives is the error.
void Port::transmit(Departure departure, Time now, std::string_view damage) {
    Packet& packet = *departure.packet;
    ErrorLedger* const ledger = runtime_.setup().ledger;
    Matrix& symbols = ledger != nullptr ? ledger->blank() : packet.symbols;
    const std::string_view by_sender = spoil(packet, symbols, now);
    const Crossing last = link_.transmit(
        {symbols, now, packet.group.label(), packet.bits, damage},
        [&](const Crossing& crossing) { runtime_.announce(index_, packet, departure.inputs, crossing, by_sender); });
    free_at_ = last.end;
    if (ledger != nullptr && !(last.damage.empty() && by_sender.empty())) {
        const Matrix error = std::exchange(symbols, Matrix(symbols.ring(), 1, symbols.columns()));
        if (!last.lost) ledger->add_error(error, packet);
    }
    if (!last.lost) runtime_.carry(std::move(departure.packet), last.arrival);
}

}  // namespace lrpcsim::channel
