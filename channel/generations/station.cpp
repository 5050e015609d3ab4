#include "channel/generations/station.hpp"

#include <cassert>

namespace lrpcsim::channel {

Station::Station(const Session& session, std::size_t node, Hooks hooks)
    : session_(session),
      role_(session.network().nodes[node].role),
      outputs_(session.outputs(node)),
      relay_(session, node),
      is_congested_(std::move(hooks.is_congested)),
      on_repair_(std::move(hooks.on_repair)) {
    if (role_ == Role::junction) return;
    for (const std::size_t link : outputs_) {
        if (!session.network().links[link].is_in_a_turn()) wired_.push_back(links_.size());
        links_.emplace_back(session.make_link(link));
    }
    for (const std::size_t link : session.inputs(node)) {
        if (session.plan().links[link].repairs) repairs_.emplace(link, session);
    }
    if (role_ == Role::source)
        source_ =
            std::make_unique<Source>(session, hooks.generations, std::move(hooks.on_open), hooks.slack, hooks.until);
    if (role_ == Role::sink)
        sink_.emplace(session, std::move(hooks.on_decision), std::move(hooks.collector_for), std::move(hooks.on_data));
}

std::optional<Ack> Station::receive(std::size_t link, TokenPacket&& packet, Time now) {
    // On a radio link, Radio and Handover have already screened the packet and assigned its tokens.
    if (session_.network().links[link].kind == LinkKind::wire) {
        if (!session_.scheme().screen(packet, role_)) {
            packet.tokens.clear();
        } else if (session_.plan().links[link].repairs) {
            repairs_.at(link).receive(packet.header, packet.tokens);
        }
    }
    if (sink_ && packet.inner.any()) sink_->note_repair(packet);
    if (on_repair_ && packet.inner.any()) on_repair_(packet);
    if (packet.inner.dropped_packets > 0) return {};
    std::optional<Token> own;
    for (auto token = packet.tokens.begin(); token != packet.tokens.end();) {
        const std::vector<Route::Hop>& hops = session_.timetable().route(token->route).hops;
        assert(hops[token->hop].link == link);
        const bool has_arrived = ++token->hop == hops.size();
        if (has_arrived) own = *token;
        token = has_arrived ? packet.tokens.erase(token) : token + 1;
    }
    // With feedback a sink is sent just what it needs. Without it, whatever it hears may help; but a source that is a
    // sink has its own rows from the start.
    const bool is_of_use = own || (!session_.traffic().feedback && link >= session_.network().origins.size());
    const std::optional<Ack> ack = sink_ && is_of_use ? sink_->receive(packet, own, now) : std::nullopt;
    relay_.receive(std::move(packet), now);
    return ack;
}

void Station::close(GenerationId generation) {
    for (auto& [link, receiver] : repairs_) receiver.close(generation);
    if (sink_) sink_->close(generation);
}

}  // namespace lrpcsim::channel
