#include "channel/generations/source.hpp"

namespace lrpcsim::channel {

Source::Source(Context& own_context, const Session& own_session, PayloadModel& own_payloads, Feed& feed, Time slack)
    : Relay(own_context, own_session, own_payloads),
      clock_(session.data_clock()),
      feed_(feed),
      rng_({session.node_seed(session.network().source()), 2}),
      flights_(session, slack),
      rate_control_(session, flights_, slack),
      dispatcher_(session, rate_control_),
      flow_control_(session) {}

// After this time, no packet of the generation that leaves the source can be in time.
Time Source::last_chance(GenerationId generation) const {
    return clock_.has_deadline() ? clock_.last_due(generation) - session.time_to_a_sink(dispatcher_.plan()) : never - 1;
}

Time Source::opening_time() {
    const Time ready = std::max(feed_.ready_at(), flow_control_.opens_at());
    if (ready == never || open_.size() >= session.window()) return never;
    return std::max(rate_control_.opens_at(context.now()), ready);
}

Time Source::ready_at() {
    Time ready = std::min(flights_.next_timeout(), opening_time());
    if (!unmade_.empty()) ready = std::min(ready, unmade_.begin()->first);
    return open_.empty() ? ready : std::min(ready, last_chance(open_.begin()->first) + 1);
}

// The oldest generation that could be in time as a whole, if it opened now.
GenerationId Source::first_in_time(Time now) const {
    if (!clock_.has_deadline()) return 0;
    const Plan& plan = session.plan_at(now);
    const Time arrival = now + rate_control_.credit() + plan.generation_time + plan.round_trip / 2;
    return clock_.begun_before(arrival - session.traffic().deadline);
}

void Source::give_up_late_generations(Time now) {
    while (!open_.empty() && now > last_chance(open_.begin()->first)) {
        std::erase(due_, open_.begin()->first);
        open_.erase(open_.begin());
    }
}

// When the last data that the packet depends on is made. A parity row depends on all of its source's.
Time Source::release_time(const TokenPacket& packet) const {
    const Scheme& scheme = session.scheme();
    std::size_t row = packet.header.row;
    if (scheme.shape().coefficients > 0) {
        for (row = scheme.size() - 1; row > 0 && packet.symbols.at(0, row) == Element{};) --row;
    }
    const std::vector<std::size_t>& data = scheme.data_rows();
    const std::size_t first_row = row - row % (scheme.size() / scheme.sources());
    const auto first = std::size_t(std::ranges::lower_bound(data, first_row) - data.begin());
    const bool is_among_data = row - first_row < clock_.packets() && data[first + row - first_row] == row;
    return clock_.made(packet.header.generation, is_among_data ? row - first_row : clock_.packets() - 1);
}

void Source::hold_until_made(Time now) {
    for (TokenPacketPtr& packet : packets_) {
        const Time made = std::max(now, release_time(*packet));
        unmade_.emplace(made, std::move(packet));
    }
    packets_.clear();
    while (!unmade_.empty() && unmade_.begin()->first <= now)
        packets_.push_back(std::move(unmade_.extract(unmade_.begin()).mapped()));
}

void Source::open(Time now) {
    auto [id, rows] = feed_.take(first_in_time(now));
    flow_control_.open(id, now);
    if (was_full_ && now - session.plan_at(now).generation_time / 100 > rate_control_.opens_at(now))
        context.publish(WindowWasFull{});
    const std::size_t sinks = session.sinks().size();
    Generation generation{session.scheme().supply(session, std::move(rows)),
                          context.open_group(session.group_of(id)),
                          {id},
                          std::vector<std::size_t>(sinks),
                          std::vector<bool>(sinks)};
    start_round(open_.emplace_hint(open_.end(), id, std::move(generation)), now);
    was_full_ = false;
}

void Source::start_round(OpenGenerations::iterator entry, Time now) {
    Generation& generation = entry->second;
    const std::size_t first = packets_.size();
    dispatcher_.begin_round(now);
    generation.supply->fill_round(dispatcher_, packets_, rng_);
    dispatcher_.end_round();
    if (clock_.has_deadline() && !dispatcher_.plan().mixes && generation.header.round > 0) {
        const auto is_late = [&](const TokenPacketPtr& packet) {
            return now + session.time_to_a_sink(dispatcher_.plan()) > clock_.due(entry->first, packet->header.row);
        };
        packets_.erase(std::remove_if(packets_.begin() + std::ptrdiff_t(first), packets_.end(), is_late),
                       packets_.end());
    }
    generation.header.attempt += std::exchange(generation.is_spoilt, false) ? 1 : 0;
    generation.group.attempt = generation.header.attempt;
    for (const TokenPacketPtr& made : std::span(packets_).subspan(first)) {
        TokenPacket& packet = *made;
        generation.header.row = packet.header.row;
        packet.header = generation.header;
        packet.group = generation.group;
        packet.bits = session.packet_bits(dispatcher_.plan());
        if (const InnerCode* inner = session.scheme().inner_code()) packet.symbols = inner->encode(packet.symbols);
        for (const Token& token : packet.tokens) {
            flights_.issue(packet.header.round_key(), token.route);
            ++generation.awaited[session.route(token.route).sink];
            ++generation.all_awaited;
        }
    }
    context.publish(RoundBegan{std::span(packets_).subspan(first)});
    if (generation.all_awaited == 0 || !session.traffic().feedback) open_.erase(entry);
}

// A round ends when no token is under way to a sink that has yet to accept. The next then serves all of them together.
void Source::stop_awaiting(OpenGenerations::iterator entry, std::size_t sink, std::size_t tokens) {
    Generation& generation = entry->second;
    tokens = std::min(tokens, generation.awaited[sink]);
    generation.awaited[sink] -= tokens;
    if (tokens > 0 && (generation.all_awaited -= tokens) == 0) due_.push_back(entry->first);
}

void Source::note_sent(RoundKey round, const Tokens& tokens) {
    for (const Token& token : tokens) {
        if (token.hop == session.first_real_hop()) flights_.send(round, token.route, context.now());
    }
    context.set_timer(ready_at());
}

void Source::on_feedback(PacketPtr message) {
    const auto& content = static_cast<const Feedback&>(*message).content;
    if (const auto* notice = std::get_if<SendNotice>(&content)) return note_sent(notice->round, notice->tokens);
    const auto* credit = std::get_if<Credit>(&content);
    credit != nullptr ? flow_control_.add(*credit) : acknowledge(std::get<Ack>(content), context.now());
    context.set_timer(context.now());
}

void Source::acknowledge(const Ack& ack, Time now) {
    const std::size_t sink = session.route(ack.route).sink;
    flights_.acknowledge(ack, now);
    rate_control_.note_answer(ack.route, now);
    const auto entry = open_.find(ack.header.generation);
    if (entry == open_.end() || entry->second.accepted[sink]) return;
    Generation& generation = entry->second;
    const bool is_accepted = generation.accepted[sink] = ack.kind == Ack::Kind::accepted;
    if (!is_accepted && ack.header.attempt != generation.header.attempt) return;
    generation.supply->acknowledge(ack, dispatcher_);
    generation.is_spoilt |= ack.kind == Ack::Kind::spoilt;
    if (is_accepted || ack.kind == Ack::Kind::spoilt) stop_awaiting(entry, sink, SIZE_MAX);
}

void Source::settle_flights(Time now) {
    flights_.expire(now);
    for (const Flight& flight : flights_.ended()) {
        const Route& route = session.route(flight.route);
        const double answered = std::max(0.01, 1 - session.traffic().ack_loss);
        // Tokens that were dropped for being late say nothing of the links.
        if (now <= last_chance(GenerationId(flight.key >> 16)))
            dispatcher_.sizer(route.sink, route.source)
                .learn_survival(std::uint16_t(flight.key) == 0, double(flight.issued),
                                double(flight.arrived) / answered);
        const auto entry = open_.find(GenerationId(flight.key >> 16));
        if (entry != open_.end() && entry->second.header.round_key() == flight.key)
            stop_awaiting(entry, route.sink, flight.issued);
    }
    flights_.ended().clear();
}

void Source::on_timer() {
    const Time now = context.now();
    give_up_late_generations(now);
    settle_flights(now);
    was_full_ |= open_.size() >= session.window() && feed_.ready_at() != never;
    for (const GenerationId id : due_) {
        const auto entry = open_.find(id);
        ++entry->second.header.round;
        std::ranges::count(entry->second.accepted, false) == 0 ? void(open_.erase(entry)) : start_round(entry, now);
    }
    due_.clear();
    if (opening_time() <= now) open(now);
    if (clock_.has_rate()) hold_until_made(now);
    for (TokenPacketPtr& packet : packets_) forward(std::move(packet));
    packets_.clear();
    context.set_timer(ready_at());
}

}  // namespace lrpcsim::channel
