#include "channel/generations/sink.hpp"

namespace lrpcsim::channel {

Sink::Sink(Context& own_context, const Session& own_session, PayloadModel& own_payloads, double ack_loss,
           OnDecision on_decision)
    : Relay(own_context, own_session, own_payloads),
      way_back_{
          session.network().source(),
          session.ack_delay(std::size_t(std::ranges::find(session.sinks(), context.node()) - session.sinks().begin())),
          ack_loss},
      on_decision_(std::move(on_decision)),
      hands_on_early_(!on_decision_ && session.data_clock().has_rate() && session.scheme().hands_on_early()) {}

// A sink that is a source has its own rows from the start.
std::unique_ptr<Collector> Sink::new_collector(GenerationId id, bool eager) {
    std::unique_ptr<Collector> collector = payloads.collector(id, eager);
    const std::optional<std::size_t> own = session.network().origin_at(context.node());
    if (!own) return collector;
    const Scheme& scheme = session.scheme();
    const std::size_t count = scheme.size() / scheme.sources(), first = *own * count;
    Matrix packets = payloads.rows(context, id)->all().row_range(first, count);
    if (scheme.shape().coefficients > 0)
        packets = side_by_side(Matrix::identity(packets.ring(), scheme.size()).row_range(first, count), packets);
    for (std::size_t i = 0; i < count; ++i) collector->add(packets.row(i), first + i);
    return collector;
}

Sink::Generation& Sink::generation_for(GenerationId id) {
    const auto [entry, is_new] = generations_.try_emplace(id);
    if (is_new) entry->second.collector = new_collector(id, session.sinks_are_eager());
    return entry->second;
}

void Sink::start_over(GenerationId id, Generation& generation) {
    generation.spoilt_by = generation.collector->finish().reason;
    generation.collector = new_collector(id, true);
    generation.first_attempt = generation.spoilt_in + 1;
    generation.is_spoilt = false;
    generation.has_started_over = true;
    generation.arrived.clear();
    generation.suspects = {};
    ++generation.restarts;
}

Ack Sink::collect(const TokenPacket& packet, Generation& generation) {
    const Header& header = packet.header;
    ++generation.packets;
    generation.last_arrival = context.now();
    if (session.scheme().counts_suspects()) {
        generation.suspects.add(packet.marks);
        generation.collector->allow_for(generation.suspects.most(session.suspects(session.first_plan()).liars));
    }
    const InnerLayout inner = session.scheme().shape().inner;
    const Collector::Progress progress =
        inner.parity == 0 ? generation.collector->add(packet.symbols, header.row)
                          : generation.collector->add(packet.symbols.column_range(0, inner.covered), header.row);
    context.publish(
        Collected{context.now(), context.node(), packet, progress, std::exchange(generation.has_started_over, false)});
    generation.is_spoilt = progress == Collector::Progress::spoilt || progress == Collector::Progress::still_spoilt;
    Ack ack{progress == Collector::Progress::accepted ? Ack::Kind::accepted
            : progress == Collector::Progress::row    ? Ack::Kind::row
            : generation.is_spoilt                    ? Ack::Kind::spoilt
                                                      : Ack::Kind::lacking,
            header};
    ack.lacks = std::uint16_t(generation.collector->lacks());
    generation.spoilt_in = std::max(generation.spoilt_in, header.attempt);
    if (ack.kind == Ack::Kind::accepted) {
        decide(header.generation, generation);
    } else if (hands_on_early_) {
        for (const Collector::DataPacket& data : generation.collector->take_usable_packets())
            context.deliver(header.generation, data.place, data.payload);
    }
    return ack;
}

bool Sink::take(const TokenPacket& packet, const Screening& screening, const std::optional<Token>& own) {
    const Header& header = packet.header;
    if (screening.inner.any()) generation_for(header.generation).inner.add(screening.inner);
    // With feedback a sink is sent just what it needs. Without it, whatever it hears from another node may help.
    const bool feedback = session.traffic().feedback;
    const bool is_of_use = own || (!feedback && packet.last.link >= session.network().origins.size());
    if (!is_of_use || screening.inner.dropped_packets > 0) return false;
    Generation& generation = generation_for(header.generation);
    if (generation.is_spoilt && header.attempt > generation.spoilt_in) start_over(header.generation, generation);
    const bool is_taken = generation.collector && header.attempt >= generation.first_attempt &&
                          generation.packets < largest_overrun * session.traffic().packets;
    Ack ack = is_taken ? collect(packet, generation)
                       : Ack{generation.collector ? Ack::Kind::lacking : Ack::Kind::accepted, header};
    if (!feedback || !own) return is_taken;
    ack.route = own->issued_route;
    generation.arrived.resize(session.scheme().sources());
    ack.arrived = generation.arrived[session.route(ack.route).source] += is_taken ? 1 : 0;
    context.send_feedback(way_back_, std::make_unique<Feedback>(ack));
    return is_taken;
}

void Sink::decide(GenerationId id, Generation& generation) {
    Decision decision{id,
                      generation.packets,
                      generation.restarts,
                      generation.last_arrival,
                      generation.collector->finish(),
                      generation.inner};
    // The budget ran out during a restart, but the cause was the spoilt attempt before it.
    if (!decision.verdict.accepted && !generation.spoilt_by.empty()) decision.verdict.reason = generation.spoilt_by;
    context.publish(Decided{context.now(), context.node(), decision});
    if (on_decision_) on_decision_(decision);
    generation.collector.reset();
}

void Sink::on_group_gone(GroupId group) {
    if (!session.has_group(group)) return;
    Relay::on_group_gone(group);
    const auto id = GenerationId(group);
    if (Generation& generation = generation_for(id); generation.collector) decide(id, generation);
    generations_.erase(id);
}

}  // namespace lrpcsim::channel
