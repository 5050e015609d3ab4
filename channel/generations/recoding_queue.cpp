#include "channel/generations/recoding_queue.hpp"

#include <cassert>

#include <boost/container/flat_map.hpp>

#include "channel/generations/repair.hpp"

namespace lrpcsim::channel {

RecodingQueue::RecodingQueue(const Session& own_session, Context& own_context, std::size_t own_link, Rng& rng)
    : TokenQueue(own_session, own_context, own_link),
      rng_(rng),
      may_combine_(session.network().links[link].kind != LinkKind::supply),
      medium_adds_up_(session.network().nodes[context.node()].role == Role::air) {}

bool RecodingQueue::shares_a_sink(const Token& token, const Tokens& tokens) const {
    const std::size_t sink = session.route(token.route).sink;
    return std::ranges::any_of(tokens, [&](const Token& other) { return session.route(other.route).sink == sink; });
}

// A batch is complete when its routes have moved on to a newer generation, or when nothing has come for it in a
// generation's time.
void RecodingQueue::expect_more(Batches::iterator entry, const Tokens& tokens, Time now) {
    entry->second.complete_at = now + session.generation_time(*entry->second.plan);
    for (const Token& token : tokens) {
        entry_in(entry->second.expected, token);
        for (auto older = batches_.begin(); older != entry; ++older) {
            Tokens& expected = older->second.expected;
            const auto found = std::ranges::find_if(expected, [&](const Token& other) { return other.is_like(token); });
            if (found != expected.end()) expected.erase(found);
        }
    }
}

// Two copies of one row travel on as one packet: a combination of them could cancel.
bool RecodingQueue::joins_a_copy(Batch& batch, const TokenPacket& packet) {
    for (std::size_t i = batch.first; i < batch.waiting.size(); ++i) {
        if (!batch.waiting[i] || batch.waiting[i]->header.row != packet.header.row) continue;
        Tokens& tokens = batch.waiting[i]->tokens;
        if (std::ranges::any_of(packet.tokens, [&](const Token& token) { return shares_a_sink(token, tokens); }))
            continue;
        tokens.insert(tokens.end(), packet.tokens.begin(), packet.tokens.end());
        context.publish(Dropped{context.now(), link, packet, Dropped::Reason::redundant});
        return true;
    }
    return false;
}

void RecodingQueue::push(PacketPtr packet, Time now) {
    TokenPacketPtr own = as<TokenPacket>(std::move(packet));
    const Header& header = own->header;
    const auto [entry, is_new] = batches_.try_emplace(header.round_key());
    Batch& batch = entry->second;
    if (is_new) {
        batch.header = {header.generation, header.attempt, mixture, header.round, batches_begun_++};
        batch.group = own->group;
        batch.plan = &session.plan_of(own->tokens.front().route);
    }
    set_ready_at(0);
    if (batch.plan->links[link].repairs) expect_more(entry, own->tokens, now);
    if (may_combine(batch) && header.row != mixture && joins_a_copy(batch, *own)) return;
    count_in(*own);
    batch.waiting.push_back(std::move(own));
}

// A link sends as many packets as the round booked on it, however few tokens have come, as in BATS codes. Tokens that
// come after the round's batch has gone get repairs in proportion. Fractions are carried over to later batches.
std::size_t RecodingQueue::count_repairs(const Batch& batch) {
    const bool is_late = std::ranges::count(repaired_, batch.header.round_key()) > 0;
    repaired_.push_back(batch.header.round_key());
    boost::container::flat_map<std::size_t, std::pair<double, double>> by_sink;  // tokens, and packets with repairs
    for (const Token& token : batch.tally) {
        const Route& route = session.route(token.route);
        const Route::Hop& hop = route.hops[token.hop];
        auto& [tokens, packets] = by_sink[route.sink];
        tokens += token.count;
        if (is_late || hop.repairs == 0) {
            packets += token.count * (1 + hop.repairs);
        } else if (&token == &*std::ranges::find(batch.tally, token.route, &Token::route)) {
            packets += std::max(route.share * token.round_size * hop.packets, 1 + hop.repairs);
        }
    }
    double most_tokens = 0, most_packets = 0;
    for (const auto& [sink, counts] : by_sink) {
        most_tokens = std::max(most_tokens, counts.first);
        most_packets = std::max(most_packets, counts.second);
    }
    repairs_owed_ = std::max(-most_tokens, repairs_owed_ + most_packets - most_tokens);
    const double repairs = std::clamp(std::floor(repairs_owed_ + 1e-6), 0.0, double(max_packets_limit));
    repairs_owed_ -= repairs;
    return std::size_t(repairs);
}

// A mixed packet may help to decode any data of its generation, so it is of use until the last of that is due.
void RecodingQueue::drop_late_batches(Time now) {
    while (!batches_.empty()) {
        const Batch& batch = batches_.begin()->second;
        if (now + session.time_to_a_sink(*batch.plan, link) <= session.data_clock().last_due(batch.header.generation))
            return;
        for (const TokenPacketPtr& packet : batch.waiting) {
            if (packet) drop_as_late(*packet);
        }
        batches_.erase(batches_.begin());
    }
}

std::optional<Queue::Key> RecodingQueue::peek(Time now) {
    if (session.data_clock().has_deadline()) drop_late_batches(now);
    for (auto entry = batches_.begin(); entry != batches_.end();) {
        Batch& batch = entry->second;
        if (batch.can_send()) return entry->first;
        if (!batch.expected.empty() && now < batch.complete_at) {
            ++entry;
        } else if (batch.repairs_left = count_repairs(batch); batch.repairs_left == 0) {
            entry = batches_.erase(entry);
        }
    }
    update_ready_at();
    return {};
}

bool RecodingQueue::holds(Key key) const {
    const auto entry = batches_.find(key);
    return entry != batches_.end() && entry->second.can_send();
}

void RecodingQueue::update_ready_at() {
    Time ready = waiting() > 0 ? 0 : never;
    for (auto entry = batches_.begin(); entry != batches_.end() && ready > 0; ++entry) {
        const Batch& batch = entry->second;
        ready = std::min(ready, batch.repairs_left == 0 && !batch.expected.empty() ? batch.complete_at : 0);
    }
    set_ready_at(ready);
}

// Tokens that came together stay together if they can, so whole packets are looked for first.
TokenPacketPtr RecodingQueue::combine(Batch& batch, Inputs& inputs) {
    TokenPacketPtr packet = std::move(batch.waiting[batch.first]);
    count_out(*packet);
    if (packet->last) inputs.push_back(packet->last);
    const std::size_t most_tokens = may_combine(batch) ? batch.plan->links[link].sinks : 0;
    for (const bool only_whole : {true, false}) {
        for (std::size_t i = batch.first + 1; packet->tokens.size() < most_tokens && i < batch.waiting.size(); ++i) {
            TokenPacketPtr& other = batch.waiting[i];
            if (!other) continue;
            Tokens& tokens = other->tokens;
            const auto must_stay = [&](const Token& token) { return shares_a_sink(token, packet->tokens); };
            if (std::ranges::all_of(tokens, must_stay) || (only_whole && std::ranges::any_of(tokens, must_stay)))
                continue;
            const auto riders = std::partition(tokens.begin(), tokens.end(), must_stay);
            packet->tokens.insert(packet->tokens.end(), riders, tokens.end());
            tokens.erase(riders, tokens.end());
            append_padded(packet->symbols, other->symbols);
            packet->marks |= other->marks;
            if (other->last) inputs.push_back(other->last);
            if (!tokens.empty()) continue;
            count_out(*other);
            other.reset();
        }
    }
    while (batch.first < batch.waiting.size() && !batch.waiting[batch.first]) ++batch.first;
    assert(packet->tokens.size() <= session.sinks().size());  // a packet adds at most one to the rank of each sink
    const std::size_t count = packet->symbols.rows();
    const std::uint16_t row = count > 1 || medium_adds_up_ ? mixture : packet->header.row;
    packet->header = batch.header;
    packet->header.row = row;
    packet->header.repair = 0;
    if (count > 1 && !medium_adds_up_)
        packet->symbols = random_units(packet->symbols.ring(), count, rng_) * packet->symbols;
    return packet;
}

TokenPacketPtr RecodingQueue::repair(Batch& batch, Inputs& inputs) const {
    ++batch.header.repair;
    --batch.repairs_left;
    auto packet = std::make_unique<TokenPacket>();
    packet->symbols = repair_coefficients(batch.sent.ring(), batch.header) * batch.sent;
    packet->group = batch.group;
    packet->bits = session.packet_bits(*batch.plan);
    packet->header = batch.header;
    packet->tokens = batch.tally;
    packet->marks = batch.marks;
    inputs = batch.inputs;
    return packet;
}

PacketPtr RecodingQueue::pop(Key key, Inputs& inputs) {
    const auto entry = batches_.find(key);
    assert(entry != batches_.end() && entry->second.can_send());
    Batch& batch = entry->second;
    const bool repairs = batch.plan->links[link].repairs, is_repair = batch.first == batch.waiting.size();
    TokenPacketPtr packet = is_repair ? repair(batch, inputs) : combine(batch, inputs);
    if (!is_repair) note_leaving(*packet);
    if (repairs && !is_repair) {
        batch.header.position++ == 0 ? void(batch.sent = packet->symbols) : append_padded(batch.sent, packet->symbols);
        batch.marks |= packet->marks;
        batch.inputs.insert(batch.inputs.end(), inputs.begin(), inputs.end());
        for (const Token& token : packet->tokens) ++entry_in(batch.tally, token).count;
    }
    if (!batch.can_send() && (!repairs || batch.header.repair > 0)) batches_.erase(entry);
    update_ready_at();
    return packet;
}

}  // namespace lrpcsim::channel
