#include "channel/nodes/source.hpp"

#include <algorithm>
#include <utility>

namespace lrpcsim::channel {
namespace {

const std::vector<std::size_t>& outputs_of(const Session& session) {
    return session.plan().nodes[session.network().source()].outputs;
}

// Senders that share the air are heard together only if they have packets of the same generation.
std::size_t granule_of(const Session& session) {
    const std::vector<NodeSpec>& nodes = session.network().nodes;
    const bool has_air =
        std::any_of(nodes.begin(), nodes.end(), [](const NodeSpec& node) { return node.role == Role::air; });
    return has_air ? outputs_of(session).size() : 1;
}

}  // namespace

Source::Source(const Session& session, GenerationId generations, OnOpen on_open, Time slack)
    : session_(session),
      generations_(generations),
      on_open_(std::move(on_open)),
      rng_(session.node_seed(session.network().source())),
      pacer_(session.scheme().least_packets(),
             static_cast<std::size_t>(double(session.scheme().least_packets()) * session.plan().source_overhead + 1e-6),
             outputs_of(session).size(), session.plan().round_trip + slack),
      granule_(granule_of(session)),
      free_at_(outputs_of(session).size()),
      copies_(outputs_of(session).size()) {
    for (const std::size_t link : outputs_of(session)) intervals_.push_back(session.packet_interval(link));
}

bool Source::can_open() const {
    return next_generation_ < generations_ && open_.size() < session_.window();
}

Time Source::ready_at(std::size_t output) const {
    if (!copies_[output].empty() || !sending_.empty() || can_open()) return free_at_[output];
    return waiting_.empty() ? never : std::max(free_at_[output], waiting_.begin()->first);
}

std::optional<Packet> Source::send(std::size_t output, Time now) {
    std::optional<Packet> packet;
    if (copies_[output].empty()) {
        packet = next_packet(now);
        for (std::size_t other = 0; packet && !session_.scheme().mixes() && other < copies_.size(); ++other) {
            if (other != output) copies_[other].push_back(*packet);
        }
    } else {
        packet = std::move(copies_[output].front());
        copies_[output].pop_front();
    }
    if (packet) free_at_[output] = now + intervals_[output];
    return packet;
}

void Source::open(Time now) {
    const GenerationId id = next_generation_++;
    const Scheme& scheme = session_.scheme();
    Generation& generation = open_[id];
    Opening opening = on_open_(id, now);
    generation.rows = std::move(opening.rows);
    generation.ticket = std::move(opening.ticket);
    generation.sent_at.reserve(2 * scheme.size());
    generation.accepted.resize(session_.sinks().size());
    if (!scheme.mixes()) generation.held.resize(session_.sinks().size() * scheme.size());
    start_round(id, generation);
}

bool Source::is_missed(const Generation& generation, std::size_t slot) const {
    for (std::size_t sink = 0; sink < generation.accepted.size(); ++sink) {
        if (!generation.accepted[sink] && !generation.held[sink * session_.scheme().size() + slot]) return true;
    }
    return false;
}

void Source::unschedule(GenerationId id, Generation& generation) {
    waiting_.erase({std::exchange(generation.due, never), id});
    sending_.erase(id);
}

void Source::start_round(GenerationId id, Generation& generation) {
    const Scheme& scheme = session_.scheme();
    const std::size_t sent = generation.sent_at.size();
    if (!session_.traffic().feedback) {
        generation.target = session_.traffic().packets;
    } else if (scheme.mixes()) {
        const bool time_to_spare = sent > 0 && sending_.empty() && next_generation_ == generations_;
        generation.target = (pacer_.target_after(sent, time_to_spare) + granule_ - 1) / granule_ * granule_;
    } else {
        std::size_t missed = 0;
        for (std::size_t slot = 0; slot < scheme.size(); ++slot) missed += is_missed(generation, slot) ? 1 : 0;
        generation.target = sent + std::max<std::size_t>(missed, 1);
    }
    unschedule(id, generation);
    sending_.insert(id);
}

// The oldest generation with something to send goes first.
std::optional<Packet> Source::next_packet(Time now) {
    while (!waiting_.empty() && waiting_.begin()->first <= now) {
        start_round(waiting_.begin()->second, open_.at(waiting_.begin()->second));
    }
    if (sending_.empty()) {
        if (!can_open()) return {};
        open(now);
    }
    const GenerationId id = *sending_.begin();
    Generation& generation = open_.at(id);
    Packet packet = make_packet(id, generation);
    packet.header.stamp = now;
    generation.sent_at.push_back(now);
    if (++generation.spent == session_.traffic().packets) {
        unschedule(id, generation);
        open_.erase(id);
    } else if (generation.sent_at.size() == generation.target) {
        unschedule(id, generation);
        generation.due = now + pacer_.patience();
        waiting_.emplace(generation.due, id);
        window_limited_ |= sending_.empty() && next_generation_ < generations_ && !can_open() &&
                           waiting_.begin()->first > now + intervals_.front();
    }
    return packet;
}

Packet Source::make_packet(GenerationId id, Generation& generation) {
    const Scheme& scheme = session_.scheme();
    const std::size_t sent = generation.sent_at.size();
    Packet packet{{id, generation.attempt, 0, static_cast<std::uint16_t>(sent + 1)}, {}, generation.ticket};
    if (!scheme.mixes()) {
        // The next slot in turn that some sink has not acknowledged.
        for (std::size_t tried = 0; tried < scheme.size(); ++tried) {
            packet.header.slot = generation.next_slot++ % scheme.size();
            if (is_missed(generation, packet.header.slot)) break;
        }
        packet.symbols = generation.rows->all().row(packet.header.slot);
    } else if (session_.traffic().systematic && sent < scheme.size()) {
        // Encoding a round's parity rows together is cheaper.
        const bool has_row = sent < generation.rows->first().rows();
        const Matrix& rows = generation.rows->first(has_row ? 0 : std::min(scheme.size(), generation.target));
        packet.symbols = Matrix(rows.ring(), 1, scheme.size() + rows.columns());
        packet.symbols.set(0, sent, {1});
        packet.symbols.paste(0, scheme.size(), rows.row(sent));
    } else {
        const Matrix& rows = generation.rows->all();
        const Matrix coefficients = Matrix::random(rows.ring(), 1, scheme.size(), rng_);
        packet.symbols = side_by_side(coefficients, coefficients * rows);
    }
    return packet;
}

void Source::acknowledge(const Ack& ack, Time now) {
    const GenerationId id = ack.header.generation;
    const auto found = open_.find(id);
    if (found == open_.end() || found->second.accepted.at(ack.sink)) return;
    Generation& generation = found->second;
    const std::size_t level = ack.header.level;
    const bool current = ack.header.attempt == generation.attempt && level >= 1 && level <= generation.sent_at.size();
    if (current && ack.kind != Ack::Kind::slot) {
        pacer_.learn_round_trip(now - generation.sent_at[level - 1]);
        generation.need = std::max(generation.need, level);
    }
    if (ack.kind == Ack::Kind::slot) {
        generation.held.at(ack.sink * session_.scheme().size() + ack.header.slot) = true;
    } else if (ack.kind == Ack::Kind::accepted) {
        generation.accepted[ack.sink] = true;
        if (std::count(generation.accepted.begin(), generation.accepted.end(), false) > 0) return;
        if (generation.need > 0) pacer_.learn_need(generation.need);
        unschedule(id, generation);
        open_.erase(found);
    } else if (current) {
        // Relays hold the spoilt mixture too, so the generation starts over under a new name.
        pacer_.learn_need(std::exchange(generation.need, 0));
        ++generation.attempt;
        generation.sent_at.clear();
        start_round(id, generation);
    }
}

}  // namespace lrpcsim::channel
