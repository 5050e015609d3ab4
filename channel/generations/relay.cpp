#include "channel/generations/relay.hpp"

#include <cassert>

#include "channel/generations/token_queue.hpp"

namespace lrpcsim::channel {

Relay::Relay(Context& own_context, const Session& own_session, PayloadModel& own_payloads)
    : context(own_context),
      session(own_session),
      payloads(own_payloads),
      role_(session.network().nodes[context.node()].role),
      source_(session.network().source()),
      rng_(session.node_seed(context.node())) {}

std::unique_ptr<Queue> Relay::make_queue(std::size_t link) {
    std::unique_ptr<TokenQueue> queue = session.scheme().queue_rule(session, context, link, rng_);
    if (session.network().is_real_source(context.node()))
        queue->watch_leaving([this](const TokenPacket& packet) { on_leaving(packet); });
    return queue;
}

Screening Relay::check(std::size_t link, TokenPacket& packet) {
    if (packet.screening) return *std::exchange(packet.screening, std::nullopt);
    if (link < session.network().origins.size()) return {};  // a source's own packet, from the hub
    const Screening screening = payloads.screen(packet, role_);
    if (!screening.passes) {
        packet.tokens.clear();
    } else if (session.plan_of(packet.tokens.front().route).links[link].repairs) {
        repairs_.try_emplace(link, session).first->second.receive(packet.header, packet.tokens);
    }
    return screening;
}

void Relay::on_packet(std::size_t link, PacketPtr packet) {
    TokenPacketPtr received = as<TokenPacket>(std::move(packet));
    if (session.scheme().counts_suspects())
        received->marks |= session.suspects(session.plan_at(context.now())).marks[link];
    const Screening screening = check(link, *received);
    if (screening.inner.any()) context.publish(InnerCodeActed{context.node(), received->group.id, screening.inner});
    std::optional<Token> own;
    for (auto token = received->tokens.begin(); token != received->tokens.end();) {
        const std::vector<Route::Hop>& hops = session.route(token->route).hops;
        assert(hops[token->hop].link == link);
        const bool has_arrived = ++token->hop == hops.size();
        if (has_arrived) own = *token;
        token = has_arrived ? received->tokens.erase(token) : token + 1;
    }
    const bool is_taken = take(*received, screening, own);
    if (!received->tokens.empty()) return forward(std::move(received));
    if (!screening.passes || !is_taken)
        context.publish(Dropped{context.now(), link, *received,
                                screening.passes ? Dropped::Reason::redundant : Dropped::Reason::rejected});
}

void Relay::forward(TokenPacketPtr packet) {
    const auto link_of = [&](const Token& token) { return session.route(token.route).hops[token.hop].link; };
    for (Tokens& left = packet->tokens;;) {
        const std::size_t link = link_of(left.front());
        const auto takes_it = [&](const Token& token) { return link_of(token) == link; };
        if (std::all_of(left.begin() + 1, left.end(), takes_it)) return context.send(link, std::move(packet));
        auto copy = std::make_unique<TokenPacket>(*packet);
        copy->tokens.erase(std::remove_if(copy->tokens.begin(), copy->tokens.end(), std::not_fn(takes_it)),
                           copy->tokens.end());
        left.erase(std::remove_if(left.begin(), left.end(), takes_it), left.end());
        context.send(link, std::move(copy));
    }
}

void Relay::on_leaving(const TokenPacket& packet) {
    context.send_feedback({source_}, std::make_unique<Feedback>(SendNotice{packet.header.round_key(), packet.tokens}));
}

void Relay::on_group_gone(GroupId group) {
    if (!session.has_group(group)) return;
    for (auto& [link, receiver] : repairs_) receiver.close(GenerationId(group));
}

}  // namespace lrpcsim::channel
