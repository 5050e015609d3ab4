#include "channel/generations/handover.hpp"

namespace lrpcsim::channel {
namespace {

// A token keeps its route unless another route is this many tokens further behind its share, so that no token changes
// route without losses.
constexpr double lag_that_counts = 2;
// Caps a route's deficit in tokens, so that a listener that cannot get its share is not owed it for ever.
constexpr double most_owed = 8;

}  // namespace

Handover::Handover(const Session& session, std::size_t tx_link, std::size_t transmitter)
    : session_(session), tx_link_(tx_link), transmitter_(transmitter) {}

void Handover::follow(const Plan& plan) {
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

void Handover::begin(const TokenPacket& packet) {
    if (const Plan& plan = session_.timetable().plan_of(packet.tokens.front().route); &plan != plan_) follow(plan);
    header_ = packet.header;
    for (const auto& [sink, routes] : onward_) {
        Part part{sink};
        for (const Token& token : packet.tokens) {
            if (session_.timetable().route(token.route).sink == sink) part.tokens.push_back(token);
        }
        if (!part.tokens.empty() || session_.plan().links[tx_link_].repairs) pending_.push_back(std::move(part));
    }
}

bool Handover::may_take(const Onward& onward, const Part& part) const {
    return plan_->mixes || onward.route == part.tokens.front().route;
}

bool Handover::awaits(std::size_t rx_link) const {
    return std::ranges::any_of(pending_, [&](const Part& part) {
        return std::ranges::any_of(onward_.at(part.sink), [&](const Onward& onward) {
            return onward.rx_link == rx_link && may_take(onward, part);
        });
    });
}

Handover::Onward& Handover::choose(const Part& part, std::span<Onward* const> able,
                                   std::span<Reception> receptions) const {
    return **std::ranges::max_element(able, {}, [&](const Onward* onward) {
        const bool holds = std::ranges::find(receptions, onward->rx_link, &Reception::rx_link)->holds[transmitter_];
        return std::pair(holds, onward->owed + (onward->route == part.tokens.front().route ? lag_that_counts : 0));
    });
}

bool Handover::give(Part& part, std::span<Reception> receptions, bool may_retry) {
    const auto is_for_the_sink = [&](const Token& token) {
        return session_.timetable().route(token.route).sink == part.sink;
    };
    std::vector<Onward>& routes = onward_.at(part.sink);
    boost::container::small_vector<Onward*, 8> able;
    bool is_heard = false;
    for (Onward& onward : routes) {
        const Reception& reception = *std::ranges::find(receptions, onward.rx_link, &Reception::rx_link);
        if (!reception.has_heard || !may_take(onward, part)) continue;
        is_heard = true;
        if (std::ranges::none_of(reception.tokens, is_for_the_sink)) able.push_back(&onward);
    }
    if (able.empty()) return part.tokens.empty() || !(is_heard || may_retry);

    if (session_.plan().links[tx_link_].repairs)
        repairs_.try_emplace(part.sink, session_).first->second.receive(header_, part.tokens);
    if (part.tokens.empty()) return true;
    Onward& taker = choose(part, {able.data(), able.size()}, receptions);
    --taker.owed;
    for (Onward& onward : routes) onward.owed = std::clamp(onward.owed + onward.share, -most_owed, most_owed);
    Token token = part.tokens.front();
    std::tie(token.route, token.hop) = std::pair(taker.route, taker.hop);
    std::ranges::find(receptions, taker.rx_link, &Reception::rx_link)->tokens.push_back(token);
    return true;
}

void Handover::give_out(std::span<Reception> receptions, bool may_retry) {
    std::erase_if(pending_, [&](Part& part) { return give(part, receptions, may_retry); });
}

void Handover::close(GenerationId generation) {
    for (auto& [sink, receiver] : repairs_) receiver.close(generation);
}

}  // namespace lrpcsim::channel
