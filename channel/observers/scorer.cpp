#include "channel/observers/scorer.hpp"

#include <cassert>

namespace lrpcsim::channel {
namespace {

// A sink's plain packets as if they had coefficients, so that every scheme is scored in one way.
Receiver as_mixed_packets(const Verdict& verdict) {
    const std::size_t n = verdict.held.size();
    Receiver receiver(verdict.message.ring(), n, verdict.message.columns());
    Matrix packet(verdict.message.ring(), 1, n + verdict.message.columns());
    for (std::size_t i = 0; i < n; ++i) {
        if (!verdict.held[i]) continue;
        packet.set(0, i, {1});
        packet.paste(0, n, verdict.message.row(i));
        receiver.add(packet);
        packet.set(0, i, {});
    }
    return receiver;
}

std::pair<Matrix, Matrix> packets_in_full(Truth& truth, const Verdict& verdict, const Matrix& held) {
    const Matrix& rows = truth.rows().all();
    if (verdict.recipes == nullptr || held.rows() == 0 || held.columns() == rows.rows() + rows.columns())
        return {held.rows() > 0 ? held : Matrix(rows.ring(), 0, rows.rows() + rows.columns()), rows};
    return {truth.packets(verdict.recipes->row_range(0, held.rows()), {rows.columns()}), rows};
}

}  // namespace

Scorer::Scorer(const Session& session, const Content& content, SimulatedPayloads& payloads, EventStream& events)
    : session_(session),
      network_(session.whole_network()),
      payloads_(payloads),
      events_(events),
      links_(network_, events, content.counts_until_then ? content.until : never),
      goodput_(session, content, tally_) {
    for (const auto& [nodes, counts] :
         {std::pair{network_.sinks(), &tally_.sinks}, {network_.decoding_relays(), &tally_.relays}}) {
        counts->resize(nodes.size());
        for (std::size_t place = 0; place < nodes.size(); ++place)
            deciders_[nodes[place]] = {place, &session.segment_into(nodes[place]), 0,
                                       std::vector<bool>(network_.links.size())};
    }
    for (const LinkSpec& link : network_.links) begins_routes_.push_back(network_.is_real_source(link.from));

    events.subscribe<Taken>([this](const Taken& taken) { note_opening(taken); });
    events.subscribe<Sent>([this](const Sent& sent) { note_sending(sent); });
    events.subscribe<Damaged>([this](const Damaged& damaged) { note_damage(damaged); });
    events.subscribe<RadioReception>([this](const RadioReception& reception) {
        history(reception.group).injections.back().radio_reception = std::make_shared<const RadioReception>(reception);
    });
    events.subscribe<InnerCodeActed>([this](const InnerCodeActed& event) {
        history(event.group).inner_counts[event.node].add(event.counts);
        tally_.inner.add(event.counts);
    });
    events.subscribe<Dropped>([this](const Dropped& dropped) { note_drop(dropped); });
    events.subscribe<Delivered>([this](const Delivered& delivered) { note_delivery(delivered); });
    events.subscribe<Decided>([this](const Decided& decided) { judge(decided); });
    events.subscribe<WindowWasFull>([this](const WindowWasFull&) { ++window_stalls_; });
    events.subscribe<GroupGone>([this](const GroupGone& gone) { histories_.erase(gone.group); });
    events.subscribe<NotSentOn>([this](const NotSentOn& event) {
        std::optional<NotSentOn>& first =
            history(session_.segment_after(event.node).group_of(event.generation)).not_sent_on;
        if (!first) first = event;
    });
}

void Scorer::note_opening(const Taken& taken) {
    histories_.try_emplace(histories_.end(), taken.block);
    tally_.generations = std::uint64_t{taken.block} + 1;
    goodput_.open(taken.block, taken.time);
}

// Latency counts from the first packet's start, since a generation that waits at the source could as well have opened
// later.
void Scorer::note_sending(const Sent& sent) {
    last_arrival_ = std::max(last_arrival_, sent.crossing.arrival);
    if (!begins_routes_[sent.link()]) return;
    Time& started = history(sent.packet.group.id).started;
    started = std::min(started, sent.crossing.start);
}

void Scorer::note_damage(const Damaged& damaged) {
    for (const bool by_relay : {true, false}) {
        const std::string_view model = by_relay ? damaged.by_sender : damaged.crossing.damage;
        if (!model.empty())
            history(damaged.packet.group.id)
                .injections.push_back({damaged.crossing.start, damaged.link(), model, by_relay});
    }
}

void Scorer::note_drop(const Dropped& dropped) {
    if (dropped.reason != Dropped::Reason::queue_full) return;
    const GroupId group = dropped.packet.group.id;
    const Session& segment = session_.segment_with(group);
    for (const Token& token : static_cast<const TokenPacket&>(dropped.packet).tokens)
        ++history(group).queue_drops[segment.sinks()[segment.route(token.route).sink]]
                                    [drawn_link_of_queue(network_, dropped.link)];
}

void Scorer::note_delivery(const Delivered& delivered) {
    if (delivered.symbols.has_row(0, payloads_.truth(delivered.block).rows().first(), delivered.row))
        goodput_.hand_on(deciders_.at(delivered.node).place, delivered.block, delivered.row, delivered.time);
}

const std::vector<bool>& Scorer::upstream_of(std::size_t node, Time now) {
    Decider& decider = deciders_.at(node);
    const Timetable& timetable = decider.segment->timetable();
    const std::size_t seen_before = decider.changes_seen;
    for (std::size_t& seen = decider.changes_seen;
         seen < timetable.changes().size() && timetable.changes()[seen].time <= now; ++seen) {
        const Plan& plan = timetable.plans()[timetable.changes()[seen].plan];
        for (std::size_t i = 0; i < decider.used.size(); ++i) decider.used[i] = decider.used[i] || plan.links[i].used;
    }
    if (decider.changes_seen > seen_before) decider.upstream = reachable(network_, decider.used, {node}, true);
    return decider.upstream;
}

// Begins the generation's history in the segment after a relay that decodes. A wrong answer is that segment's first
// error.
void Scorer::pass_on(const Record& record, Time now) {
    const Session& next = session_.segment_after(record.sink);
    History& known = histories_[next.group_of(record.decision.generation)];
    known.started = record.started.value_or(never);
    known.not_sent_on = record.not_sent_on;
    if (record.outcome != Outcome::corrupted) return;
    for (const std::size_t link : next.outputs(record.sink))
        known.injections.push_back({now, link, "wrong_data", true});
}

void Scorer::judge(const Decided& decided) {
    const Decision& decision = decided.decision;
    const Verdict& verdict = decision.verdict;
    const std::size_t sink = decided.node, place = deciders_.at(sink).place;
    const Session& segment = *deciders_.at(sink).segment;
    History& known = history(segment.group_of(decision.generation));
    Truth& truth = payloads_.truth(decision.generation);
    assert(known.decisions < segment.sinks().size());  // each sink decides once
    const std::vector<bool>& upstream = upstream_of(sink, decided.time);
    std::vector<Injection> injections;
    for (const Injection& injection : known.injections) {
        if (upstream[network_.links[injection.link].to] && injection.time <= decision.time)
            injections.push_back(injection);
    }
    std::optional<Receiver> plain;
    const Receiver& receiver =
        verdict.receiver != nullptr ? *verdict.receiver : plain.emplace(as_mixed_packets(verdict));
    const Rows& sent = truth.rows({receiver.packets().columns() - session_.scheme().size(), verdict.has_zero_codeword});
    Record record =
        score(session_.scheme(), sink, decision, receiver, sent, std::move(injections), network_.origin_at(sink));
    record.started = known.started;
    record.not_sent_on = known.not_sent_on;
    if (const auto drops = known.queue_drops.find(sink); drops != known.queue_drops.end())
        record.queue_drops = drops->second;
    for (const auto& [node, counts] : known.inner_counts) {
        if (node != sink && upstream[node]) record.inner_upstream.add(counts);
    }
    record.in_full = [&] { return packets_in_full(truth, verdict, receiver.packets()); };
    if (network_.nodes[sink].decodes) {
        tally_.relays[place].add(record.outcome);
        pass_on(record, decided.time);
    } else {
        goodput_.score_decision(place, record, sent, decided.time);
        tally_.add(place, record);
    }
    events_.publish(record);
    if (++known.decisions == segment.sinks().size() && tally_.relays.empty()) truth.forget();
}

Tally Scorer::finish() {
    assert(histories_.empty());  // every generation has left the network, and every sink has decided on it
    tally_.seconds = to_seconds(std::max<Time>(last_arrival_, 1));
    tally_.window_limited = window_stalls_ > tally_.generations / 100;
    tally_.links = links_.counts();
    tally_.radio_packets = links_.radio_packets();
    goodput_.finish();
    return std::move(tally_);
}

}  // namespace lrpcsim::channel
