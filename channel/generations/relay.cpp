#include "channel/generations/relay.hpp"

#include <cassert>

#include <boost/container/flat_map.hpp>

#include "channel/generations/repair.hpp"

namespace lrpcsim::channel {
namespace {

// Without feedback nothing holds the source back, so a queue drops arrivals once it holds a round trip and this many
// generations. A queue fills only if the plan asks too much, and the excess then shows as loss, not as goodput.
constexpr double most_generations_queued = 8;

}  // namespace

Relay::Relay(const Session& session, std::size_t node) : session_(session), rng_(session.node_seed(node)) {
    if (session.network().nodes[node].role == Role::air) air_.emplace(session, node);
    const Plan& plan = session.plan();
    const double seconds =
        to_seconds(plan.round_trip) + most_generations_queued * to_seconds(session.generation_time());
    for (const std::size_t link : session.outputs(node)) {
        const double planned =
            seconds / to_seconds(session.packet_interval(link)) + 2 * double(session.traffic().packets);
        // With feedback only stray datagrams could fill it; and a source must send all that it has issued.
        const bool is_source = session.network().nodes[node].role == Role::source || session.network().origin_at(node);
        const double overrun = !session.traffic().feedback ? 1 : is_source ? HUGE_VAL : double(largest_overrun);
        const double longest = planned * double(plan.links[link].sinks) * overrun;
        const bool mixes =
            plan.mixes && plan.links[link].sinks > 1 && session.network().links[link].kind != LinkKind::supply;
        outputs_.push_back({link, plan.links[link], mixes, std::size_t(std::min(longest, 1e15))});
    }
}

bool Relay::shares_a_sink(const Token& token, const Tokens& tokens) const {
    const std::size_t sink = sink_of(token);
    return std::ranges::any_of(tokens, [&](const Token& other) { return sink_of(other) == sink; });
}

void Relay::receive(TokenPacket&& packet, Time now) {
    const auto link_of = [&](const Token& token) {
        return session_.timetable().route(token.route).hops[token.hop].link;
    };
    for (Tokens& left = packet.tokens; !left.empty();) {
        const std::size_t link = link_of(left.front());
        Waiting waiting{{}, {}, packet.header.row};
        const auto takes_it = [&](const Token& token) {
            return link_of(token) == link && (waiting.tokens.push_back(token), true);
        };
        left.erase(std::remove_if(left.begin(), left.end(), takes_it), left.end());
        waiting.symbols = left.empty() ? std::move(packet.symbols) : packet.symbols;
        enqueue(outputs_[session_.output_place(link)], packet, std::move(waiting), now);
    }
}

void Relay::enqueue(Output& output, const TokenPacket& packet, Waiting waiting, Time now) {
    if (output.backlog >= output.longest_backlog) return;
    const Header& header = packet.header;
    const auto [entry, is_new] = output.batches.try_emplace(header.round_key());
    Batch& batch = entry->second;
    if (is_new) {
        batch.header = {header.generation, header.attempt, mixture, header.round, output.batches_begun++};
        batch.ticket = packet.ticket;
    }
    output.ready_at = 0;
    batch.last_arrival = now;
    // A route that has moved on to a newer generation has no more tokens for the older ones.
    for (std::size_t i = 0; i < waiting.tokens.size() && output.plan.repairs; ++i) {
        const Token& token = waiting.tokens[i];
        entry_in(batch.expected, token);
        for (auto older = output.batches.begin(); older != entry; ++older) {
            Tokens& expected = older->second.expected;
            const auto found = std::ranges::find_if(expected, [&](const Token& other) { return other.is_like(token); });
            if (found != expected.end()) expected.erase(found);
        }
    }
    // Two copies of one row travel on as one packet: a combination of them could cancel.
    for (std::size_t i = batch.first; output.mixes && waiting.row != mixture && i < batch.queue.size(); ++i) {
        Tokens& tokens = batch.queue[i].tokens;
        if (batch.queue[i].row != waiting.row || tokens.empty() ||
            std::ranges::any_of(waiting.tokens, [&](const Token& token) { return shares_a_sink(token, tokens); }))
            continue;
        tokens.insert(tokens.end(), waiting.tokens.begin(), waiting.tokens.end());
        return;
    }
    batch.queue.push_back(std::move(waiting));
    ++output.backlog;
}

// A link sends as many packets as the round booked on it, however few tokens have come, as in BATS codes. Tokens that
// come after the round's batch has gone get repairs in proportion. Fractions are carried over to later batches.
std::size_t Relay::count_repairs(Output& output, const Batch& batch) const {
    const bool is_late = std::ranges::count(output.repaired, batch.header.round_key()) > 0;
    output.repaired.push_back(batch.header.round_key());
    boost::container::flat_map<std::size_t, std::pair<double, double>> by_sink;  // tokens, and packets with repairs
    for (const Token& token : batch.tally) {
        const Route& route = session_.timetable().route(token.route);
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
    output.repairs_owed = std::max(-most_tokens, output.repairs_owed + most_packets - most_tokens);
    const double repairs = std::clamp(std::floor(output.repairs_owed + 1e-6), 0.0, double(max_packets_limit));
    output.repairs_owed -= repairs;
    return std::size_t(repairs);
}

// A mixed packet may help to decode any data of its generation, so it is of use until the last of that is due.
void Relay::drop_late_packets(Output& output, Time now) const {
    const DataClock& clock = session_.data_clock();
    const Time arrival = now + session_.time_to_a_sink(output.link);
    for (auto entry = output.batches.begin(); entry != output.batches.end();) {
        Batch& batch = entry->second;
        const GenerationId generation = batch.header.generation;
        if (arrival <= clock.due(generation, 0)) return;
        const bool all_are_late = arrival > clock.last_due(generation);
        for (; batch.first < batch.queue.size(); ++batch.first) {
            const Waiting& waiting = batch.queue[batch.first];
            if (!all_are_late && (session_.plan().mixes || arrival <= clock.due(generation, waiting.row))) break;
            output.backlog -= waiting.tokens.empty() ? 0 : 1;
        }
        const bool is_over = all_are_late || (!session_.plan().mixes && !batch.can_send());
        entry = is_over ? output.batches.erase(entry) : std::next(entry);
    }
}

// A batch is complete when its routes have moved on, or when nothing has come for it in a generation's time.
std::optional<RoundKey> Relay::oldest_ready(std::size_t output, Time now) {
    Output& out = outputs_[output];
    if (session_.data_clock().has_deadline()) drop_late_packets(out, now);
    for (auto entry = out.batches.begin(); entry != out.batches.end();) {
        Batch& batch = entry->second;
        if (batch.can_send()) return entry->first;
        if (!batch.expected.empty() && now < batch.last_arrival + session_.generation_time()) {
            ++entry;
        } else if (batch.repairs_left = count_repairs(out, batch); batch.repairs_left == 0) {
            entry = out.batches.erase(entry);
        }
    }
    update_ready_at(out);
    return {};
}

bool Relay::can_send(std::size_t output, RoundKey key) const {
    const auto entry = outputs_[output].batches.find(key);
    return entry != outputs_[output].batches.end() && entry->second.can_send();
}

void Relay::update_ready_at(Output& output) const {
    output.ready_at = output.backlog > 0 ? 0 : never;
    for (auto entry = output.batches.begin(); entry != output.batches.end() && output.ready_at > 0; ++entry) {
        const Batch& batch = entry->second;
        const bool waits = batch.repairs_left == 0 && !batch.expected.empty();
        output.ready_at = std::min(output.ready_at, waits ? batch.last_arrival + session_.generation_time() : 0);
    }
}

// Tokens that came together stay together if they can, so whole packets are looked for first.
TokenPacket Relay::combine(Output& output, Batch& batch) {
    Waiting& lead = batch.queue[batch.first];
    TokenPacket packet{batch.header, std::move(lead.symbols), batch.ticket, std::exchange(lead.tokens, {})};
    packet.header.row = lead.row;
    packet.header.repair = 0;
    assert(output.backlog > 0 && !packet.tokens.empty());
    --output.backlog;
    Tokens firsts{packet.tokens.front()};  // one of each packet in the combination
    for (const bool only_whole : {true, false}) {
        for (std::size_t i = batch.first + 1;
             output.mixes && packet.tokens.size() < output.plan.sinks && i < batch.queue.size(); ++i) {
            Tokens& tokens = batch.queue[i].tokens;
            const auto must_stay = [&](const Token& token) { return shares_a_sink(token, packet.tokens); };
            if (std::ranges::all_of(tokens, must_stay) || (only_whole && std::ranges::any_of(tokens, must_stay)))
                continue;
            const auto riders = std::partition(tokens.begin(), tokens.end(), must_stay);
            firsts.push_back(*riders);
            packet.tokens.insert(packet.tokens.end(), riders, tokens.end());
            tokens.erase(riders, tokens.end());
            append_padded(packet.symbols, batch.queue[i].symbols);
            output.backlog -= tokens.empty() ? 1 : 0;
            if (tokens.empty()) batch.queue[i].symbols = {};
        }
    }
    while (batch.first < batch.queue.size() && batch.queue[batch.first].tokens.empty()) ++batch.first;
    assert(packet.tokens.size() <= session_.sinks().size());  // a packet adds at most one to the rank of each sink
    if (firsts.size() > 1 || (air_ && session_.plan().mixes)) packet.header.row = mixture;
    if (air_) {
        air_->add_up(packet, firsts);
    } else if (firsts.size() > 1) {
        packet.symbols = random_units(packet.symbols.ring(), firsts.size(), rng_) * packet.symbols;
    }
    return packet;
}

TokenPacket Relay::send(std::size_t output, RoundKey key) {
    Output& out = outputs_[output];
    const auto entry = out.batches.find(key);
    assert(entry != out.batches.end() && entry->second.can_send());
    Batch& batch = entry->second;
    TokenPacket packet;
    if (batch.first < batch.queue.size()) {
        packet = combine(out, batch);
        if (out.plan.repairs) {
            batch.header.position++ == 0 ? void(batch.sent = packet.symbols)
                                         : append_padded(batch.sent, packet.symbols);
            for (const Token& token : packet.tokens) ++entry_in(batch.tally, token).count;
        }
    } else {
        ++batch.header.repair;
        --batch.repairs_left;
        packet = {batch.header, repair_coefficients(batch.sent.ring(), batch.header) * batch.sent, batch.ticket,
                  batch.tally};
    }
    if (!batch.can_send() && (!out.plan.repairs || batch.header.repair > 0)) out.batches.erase(entry);
    update_ready_at(out);
    return packet;
}

}  // namespace lrpcsim::channel
