#include "channel/nodes/source.hpp"

#include <algorithm>
#include <utility>

namespace lrpcsim::channel {
namespace {

const std::vector<std::size_t>& outputs_of(const Session& session) {
    return session.plan().nodes[session.network().source()].outputs;
}

Pacer pacer_for(const Session& session, const Plan& plan, Time slack) {
    const std::size_t sources = session.scheme().sources(), least = session.scheme().least_packets() / sources;
    const auto in_use =
        std::ranges::count_if(outputs_of(session), [&](std::size_t link) { return plan.links[link].used; });
    return {least, static_cast<std::size_t>(double(least) * plan.source_overhead + 1e-6), std::size_t(in_use) / sources,
            plan.round_trip + slack};
}

}  // namespace

Source::Source(const Session& session, GenerationId generations, OnOpen on_open, Time slack, std::size_t place)
    : session_(session),
      generations_(generations),
      on_open_(std::move(on_open)),
      rng_(session.node_seed(session.network().source()) + place),
      slack_(slack),
      place_(place),
      budget_((session.traffic().packets - 1) / session.scheme().sources() + 1),
      horizon_(generations),
      pacer_(pacer_for(session, session.timetable().at(0), slack)),
      outputs_(outputs_of(session).size()) {
    follow_plan(0);
}

// What was learnt under another plan no longer holds.
void Source::follow_plan(Time now) {
    plan_ = &session_.timetable().at(now);
    next_plan_at_ = session_.timetable().next_change(now);
    pacer_ = pacer_for(session_, *plan_, slack_);
    paces_.clear();
    for (Output& output : outputs_) output.streams.clear();
    for (const Stream& stream : plan_->streams) {
        for (const std::size_t output : stream.outputs) outputs_[output].streams.push_back(paces_.size());
        paces_.push_back({session_.interval_at(stream.rate_bps), now});
    }
}

bool Source::can_open() const {
    return next_generation_ < std::min(generations_, horizon_) && open_.size() < session_.window();
}

std::size_t Source::next_stream(std::size_t output) const {
    const std::vector<std::size_t>& streams = outputs_[output].streams;
    return streams.size() == 1
               ? streams[0]
               : std::ranges::min(streams, {}, [&](std::size_t stream) { return paces_[stream].free_at; });
}

Time Source::ready_at(std::size_t output) const {
    if (!outputs_[output].copies.empty()) return 0;
    if (outputs_[output].streams.empty()) return finished() ? never : next_plan_at_;
    const Time free_at = std::min(paces_[next_stream(output)].free_at, next_plan_at_);
    if (!sending_.empty() || can_open()) return free_at;
    return waiting_.empty() ? never : std::max(free_at, waiting_.begin()->first);
}

std::optional<Packet> Source::send(std::size_t output, Time now) {
    std::deque<Packet>& copies = outputs_[output].copies;
    if (!copies.empty()) {
        Packet copy = std::move(copies.front());
        copies.pop_front();
        return copy;
    }
    if (now >= next_plan_at_) {
        follow_plan(now);
        if (ready_at(output) > now) return {};
    }
    std::optional<Packet> packet = next_packet(now);
    if (!packet) return {};
    const std::size_t stream = next_stream(output);
    if (plan_->links[outputs_of(session_)[output]].routes != 0) packet->header.route = std::uint8_t(stream);
    for (const std::size_t other : plan_->streams[stream].outputs) {
        if (other != output) outputs_[other].copies.push_back(*packet);
    }
    // A stream that had to wait for a busy link makes up for it.
    auto& [interval, free_at] = paces_[stream];
    const bool may_wait = plan_->is_uneven || outputs_[output].streams.size() > 1;
    free_at = std::max(free_at, now - (may_wait ? std::min(interval, longest_run / 64) * 64 : 0)) + interval;
    return packet;
}

void Source::open(Time now) {
    const GenerationId id = next_generation_++;
    const Scheme& scheme = session_.scheme();
    Generation& generation = open_[id];
    Opening opening = on_open_(id, now);
    generation.supply = scheme.supply(session_, std::move(opening.rows), place_);
    generation.ticket = std::move(opening.ticket);
    generation.sent_at.reserve(2 * scheme.size());
    generation.accepted.resize(session_.sinks().size());
    start_round(id, generation);
}

void Source::unschedule(GenerationId id, Generation& generation) {
    waiting_.erase({std::exchange(generation.due, never), id});
    sending_.erase(id);
}

void Source::finish(GenerationId id, Generation& generation) {
    unschedule(id, generation);
    open_.erase(id);
}

void Source::start_round(GenerationId id, Generation& generation) {
    const std::size_t sent = generation.sent_at.size();
    const bool time_to_spare = sent > 0 && sending_.empty() && next_generation_ == generations_;
    generation.target =
        session_.traffic().feedback ? generation.supply->target_after(sent, pacer_, time_to_spare) : budget_;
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
    const std::size_t sent = generation.sent_at.size();
    Packet packet{{id, generation.attempt, 0, static_cast<std::uint16_t>(sent + 1)}, {}, generation.ticket};
    packet.header.stamp = now;
    generation.supply->fill(packet, sent, generation.target, rng_);
    generation.sent_at.push_back(now);
    if (++generation.spent == budget_) {
        finish(id, generation);
    } else if (generation.sent_at.size() == generation.target) {
        unschedule(id, generation);
        // Queues behind links that repeat come and go, and a round that is sent too soon is wasted.
        generation.due = now + pacer_.patience() + (plan_->is_uneven ? pacer_.patience() / 2 : 0);
        waiting_.emplace(generation.due, id);
        stalls_ += sending_.empty() && next_generation_ < generations_ && open_.size() >= session_.window() &&
                   waiting_.begin()->first > now + paces_.front().interval;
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
    if (const Time waited = now - ack.header.stamp; ack.kind == Ack::Kind::slot && waited > pacer_.patience())
        pacer_.learn_round_trip(waited);
    generation.supply->acknowledge(ack);
    if (generation.supply->is_done()) return finish(id, generation);
    if (ack.kind == Ack::Kind::accepted) {
        generation.accepted[ack.sink] = true;
        if (std::count(generation.accepted.begin(), generation.accepted.end(), false) > 0) return;
        if (generation.need > 0) pacer_.learn_need(generation.need);
        finish(id, generation);
    } else if (ack.kind == Ack::Kind::spoilt && current) {
        // Relays hold the spoilt mixture too, so the generation starts over under a new name.
        pacer_.learn_need(std::exchange(generation.need, 0));
        ++generation.attempt;
        generation.sent_at.clear();
        start_round(id, generation);
    }
}

}  // namespace lrpcsim::channel
