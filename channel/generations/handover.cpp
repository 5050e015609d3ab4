#include "channel/generations/handover.hpp"

namespace lrpcsim::channel {
namespace {

// A token keeps its route unless another route is this many tokens further behind its share, so that no token changes
// route without losses.
constexpr double lag_that_counts = 2;
// Caps a route's deficit in tokens, so that a listener that cannot get its share is not owed it for ever.
constexpr double most_owed = 8;

Tokens& tokens_of(const Listening& listener) {
    return static_cast<TokenPacket&>(*listener.packet).tokens;
}

}  // namespace

TokenHandover::TokenHandover(const Session& session, std::size_t tx_link, std::size_t transmitter)
    : session_(session), tx_link_(tx_link), transmitter_(transmitter) {}

void TokenHandover::follow(const Plan& plan) {
    plan_ = &plan;
    onward_.clear();
    for (std::size_t i = 0; i < plan.routes.size(); ++i) {
        const Route& route = plan.routes[i];
        const auto tx_link = std::ranges::find(route.hops, tx_link_, &Route::Hop::link);
        if (tx_link == route.hops.end()) continue;
        // An air link lies between the transmit link and the receive link.
        onward_[route.sink].push_back({session_.timetable().first_route(plan) + std::uint32_t(i),
                                       std::uint16_t(tx_link + 2 - route.hops.begin()), tx_link[2].link,
                                       route.rate_bps * tx_link->packets / (1 + tx_link->repairs)});
    }
    for (auto& [sink, routes] : onward_) {
        double total = 0;
        for (const Onward& onward : routes) total += onward.share;
        for (Onward& onward : routes) onward.share /= total;
    }
}

const std::vector<bool>& TokenHandover::begin(const Packet& sent) {
    const auto& packet = static_cast<const TokenPacket&>(sent);
    if (const Plan& plan = session_.timetable().plan_of(packet.tokens.front().route); &plan != plan_) follow(plan);
    header_ = packet.header;
    for (const auto& [sink, routes] : onward_) {
        Part part{sink};
        for (const Token& token : packet.tokens) {
            if (session_.route(token.route).sink == sink) part.tokens.push_back(token);
        }
        if (!part.tokens.empty() || plan_->links[tx_link_].repairs) pending_.push_back(std::move(part));
    }
    return session_.timetable().used_links(*plan_);
}

bool TokenHandover::may_take(const Onward& onward, const Part& part) const {
    return plan_->mixes || onward.route == part.tokens.front().route;
}

// Without feedback a sink has use for every mixed packet that it overhears.
bool TokenHandover::is_awaited_by(std::size_t rx_link, bool is_first_try) const {
    if (is_first_try && plan_->mixes && !session_.traffic().feedback) return true;
    return std::ranges::any_of(pending_, [&](const Part& part) {
        return std::ranges::any_of(onward_.at(part.sink), [&](const Onward& onward) {
            return onward.rx_link == rx_link && may_take(onward, part);
        });
    });
}

TokenHandover::Onward& TokenHandover::choose(const Part& part, std::span<Onward* const> able,
                                             std::span<Listening> listeners) const {
    return **std::ranges::max_element(able, {}, [&](const Onward* onward) {
        const bool holds = std::ranges::find(listeners, onward->rx_link, &Listening::rx_link)->holds[transmitter_];
        return std::pair(holds, onward->owed + (onward->route == part.tokens.front().route ? lag_that_counts : 0));
    });
}

bool TokenHandover::give(Part& part, std::span<Listening> listeners, bool may_retry) {
    const auto is_for_the_sink = [&](const Token& token) { return session_.route(token.route).sink == part.sink; };
    std::vector<Onward>& routes = onward_.at(part.sink);
    boost::container::small_vector<Onward*, 8> able;
    bool is_heard = false;
    for (Onward& onward : routes) {
        const Listening& listener = *std::ranges::find(listeners, onward.rx_link, &Listening::rx_link);
        if (!listener.has_heard || !may_take(onward, part)) continue;
        is_heard = true;
        if (std::ranges::none_of(tokens_of(listener), is_for_the_sink)) able.push_back(&onward);
    }
    if (able.empty()) return part.tokens.empty() || !(is_heard || may_retry);

    if (plan_->links[tx_link_].repairs)
        repairs_.try_emplace(part.sink, session_).first->second.receive(header_, part.tokens);
    if (part.tokens.empty()) return true;
    Onward& taker = choose(part, {able.data(), able.size()}, listeners);
    --taker.owed;
    for (Onward& onward : routes) onward.owed = std::clamp(onward.owed + onward.share, -most_owed, most_owed);
    Token token = part.tokens.front();
    std::tie(token.route, token.hop) = std::pair(taker.route, taker.hop);
    tokens_of(*std::ranges::find(listeners, taker.rx_link, &Listening::rx_link)).push_back(token);
    return true;
}

bool TokenHandover::give_out(std::span<Listening> listeners, bool may_retry) {
    std::erase_if(pending_, [&](Part& part) { return give(part, listeners, may_retry); });
    return pending_.empty();
}

void TokenHandover::close(GroupId group) {
    for (auto& [sink, receiver] : repairs_) receiver.close(GenerationId(group));
}

PacketPtr TokenRadioAccess::header_for(const Packet& sent, bool is_sum) const {
    auto packet = std::make_unique<TokenPacket>();
    packet->group = sent.group;
    packet->bits = sent.bits;
    packet->header = static_cast<const TokenPacket&>(sent).header;
    if (is_sum) packet->header.row = mixture;
    add_to_header(*packet, sent);
    return packet;
}

void TokenRadioAccess::add_to_header(Packet& heard, const Packet& sent) const {
    static_cast<TokenPacket&>(heard).marks |= static_cast<const TokenPacket&>(sent).marks;
}

bool TokenRadioAccess::passes(std::size_t node, Packet& packet) const {
    const Screening screening = session_.scheme().screen(packet.symbols, session_.network().nodes[node].role);
    static_cast<TokenPacket&>(packet).screening = screening;
    return screening.passes;
}

}  // namespace lrpcsim::channel
