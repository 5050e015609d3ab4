#include "channel/generations/sink.hpp"

#include <algorithm>
#include <utility>

namespace lrpcsim::channel {

Sink::Sink(const Session& session, OnDecision on_decision, CollectorFor collector_for, OnData on_data)
    : session_(session),
      on_decision_(std::move(on_decision)),
      collector_for_(std::move(collector_for)),
      on_data_(std::move(on_data)) {
    if (collector_for_) return;
    collector_for_ = [&scheme = session.scheme()](GenerationId, bool eager) {
        return scheme.collector(eager, scheme.shape().payload);
    };
}

Sink::Generation& Sink::generation_for(GenerationId id) {
    const auto [entry, is_new] = generations_.try_emplace(id);
    if (is_new) entry->second.collector = collector_for_(id, session_.sinks_are_eager());
    return entry->second;
}

std::optional<Ack> Sink::receive(const TokenPacket& packet, const std::optional<Token>& token, Time now) {
    const Header& header = packet.header;
    Generation& generation = generation_for(header.generation);
    if (generation.is_spoilt && header.attempt > generation.spoilt_in) {
        generation.spoilt_by = generation.collector->finish().reason;
        generation.collector = collector_for_(header.generation, true);
        generation.first_attempt = generation.spoilt_in + 1;
        generation.is_spoilt = false;
        generation.arrived.clear();
        ++generation.restarts;
    }
    Ack ack{generation.collector ? Ack::Kind::lacking : Ack::Kind::accepted, header};
    const bool is_taken = generation.collector && header.attempt >= generation.first_attempt &&
                          generation.packets < largest_overrun * session_.traffic().packets;
    if (is_taken) {
        ++generation.packets;
        generation.last_arrival = now;
        const InnerLayout inner = session_.scheme().shape().inner;
        const Collector::Progress progress =
            inner.parity == 0 ? generation.collector->add(packet.symbols, header.row)
                              : generation.collector->add(packet.symbols.column_range(0, inner.covered), header.row);
        ack.kind = progress == Collector::Progress::accepted ? Ack::Kind::accepted
                   : progress == Collector::Progress::row    ? Ack::Kind::row
                   : progress == Collector::Progress::spoilt ? Ack::Kind::spoilt
                                                             : Ack::Kind::lacking;
        ack.lacks = std::uint16_t(generation.collector->lacks());
        generation.is_spoilt = ack.kind == Ack::Kind::spoilt;
        generation.spoilt_in = std::max(generation.spoilt_in, header.attempt);
        if (ack.kind == Ack::Kind::accepted) {
            decide(header.generation, generation);
        } else if (on_data_) {
            for (const Collector::DataPacket& data : generation.collector->take_usable_packets())
                on_data_(header.generation, data, now);
        }
    }
    if (!session_.traffic().feedback || !token) return {};
    ack.route = token->issued_route;
    generation.arrived.resize(session_.scheme().sources());
    ack.arrived = generation.arrived[session_.timetable().route(ack.route).source] += is_taken ? 1 : 0;
    return ack;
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
    on_decision_(decision);
    generation.collector.reset();
}

void Sink::close(GenerationId generation) {
    if (Generation& state = generation_for(generation); state.collector) decide(generation, state);
    generations_.erase(generation);
}

}  // namespace lrpcsim::channel
