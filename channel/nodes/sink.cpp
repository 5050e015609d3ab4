#include "channel/nodes/sink.hpp"

#include <algorithm>
#include <utility>

namespace lrpcsim::channel {

Sink::Sink(const Session& session, std::size_t place, OnRuling on_ruling, CollectorFor collector_for)
    : session_(session),
      place_(static_cast<std::uint32_t>(place)),
      on_ruling_(std::move(on_ruling)),
      collector_for_(std::move(collector_for)) {
    if (collector_for_) return;
    collector_for_ = [&scheme = session.scheme()](GenerationId, bool eager) {
        return scheme.collector(eager, scheme.shape().payload);
    };
}

Sink::Generation& Sink::generation_for(GenerationId id) {
    const auto [entry, is_new] = generations_.try_emplace(id);
    if (is_new) entry->second.collector = collector_for_(id, session_.traffic().feedback);
    return entry->second;
}

std::optional<Ack> Sink::receive(const Packet& packet, Time now) {
    const Header& header = packet.header;
    Generation& generation = generation_for(header.generation);
    Collector::Progress progress = Collector::Progress::accepted;
    if (!generation.collector) {
        generation.newest.level = 0;  // a repeated answer says nothing about the round trip
    } else {
        if (generation.packets >= largest_overrun * session_.traffic().packets) return {};
        ++generation.packets;
        generation.last_arrival = now;
        if (header.attempt < generation.newest.attempt) return {};
        if (header.attempt > generation.newest.attempt) {
            if (std::exchange(generation.is_spoilt, false))
                generation.spoilt_by = generation.collector->finish().reason;
            generation.collector = collector_for_(header.generation, true);
            generation.newest = {};
        }
        const std::uint16_t level = std::max(generation.newest.level, header.level);
        generation.newest = header;
        generation.newest.level = level;
        progress = generation.collector->add(packet);
        generation.is_spoilt = progress == Collector::Progress::spoilt;
        if (progress == Collector::Progress::accepted) rule(header.generation, generation);
    }
    if (!session_.traffic().feedback || progress == Collector::Progress::none) return {};
    const Ack::Kind kind = progress == Collector::Progress::accepted ? Ack::Kind::accepted
                           : progress == Collector::Progress::slot   ? Ack::Kind::slot
                                                                     : Ack::Kind::spoilt;
    return Ack{kind, place_, generation.newest};
}

void Sink::rule(GenerationId id, Generation& generation) {
    Ruling ruling{id, generation.packets, generation.newest.attempt, generation.last_arrival,
                  generation.collector->finish()};
    // The budget ran out during a restart, but the cause was the spoilt attempt before it.
    if (!ruling.verdict.accepted && !generation.spoilt_by.empty()) ruling.verdict.reason = generation.spoilt_by;
    on_ruling_(ruling);
    generation.collector.reset();
}

void Sink::close(GenerationId generation) {
    if (Generation& state = generation_for(generation); state.collector) rule(generation, state);
    generations_.erase(generation);
}

}  // namespace lrpcsim::channel
