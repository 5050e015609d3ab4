#include "channel/radio/radio_medium.hpp"

#include "channel/observers/cost_meter.hpp"

namespace lrpcsim::channel {

namespace {

// A gap of 1 ns after each slot. It lets the hub, whose links are all but instant, supply the rounds that the slot's
// acknowledgements called for.
constexpr Time guard = 1000;

}  // namespace

RadioChannel::RadioChannel(const Session& session, std::vector<Station>& stations, Tally& tally, OnTransmit on_transmit,
                           const Radio::OnHeard& on_heard)
    : session_(session), tally_(tally), on_transmit_(std::move(on_transmit)), line_of_(session.network().turns.size()) {
    const Network& network = session.network();
    for (std::size_t i = 0; i < line_of_.size(); ++i) {
        std::vector<Transmitter> transmitters;
        for (std::size_t place = 0; place < network.turns[i].tx_links.size(); ++place) {
            const std::size_t tx_link = network.turns[i].tx_links[place];
            if (session.plan().links[tx_link].used)
                transmitters.push_back(
                    {place, tx_link, &stations[network.links[tx_link].from], session.output_place(tx_link)});
        }
        if (!transmitters.empty())
            line_of_[i] = &lines_.emplace_back(Line{i, {session, i, tally.links, on_heard}, transmitters});
    }
    // A token may have to queue for a partner that is a whole route behind it.
    long_queue_ = 2 + session.timetable().most_hops(network, LinkKind::tx_link);
}

Time RadioChannel::ready_at() const {
    Time ready = never;
    for (const Line& line : lines_) {
        if (line.radio.round()) return free_at_;
        for (const Transmitter& transmitter : line.transmitters)
            ready = std::min(ready, transmitter.station->relay().ready_at(transmitter.output));
        if (ready <= free_at_) return free_at_;
    }
    return ready;
}

bool RadioChannel::is_congested() const {
    return std::ranges::any_of(lines_, [&](const Line& line) {
        return std::ranges::any_of(line.transmitters, [&](const Transmitter& transmitter) {
            return transmitter.station->relay().backlog(transmitter.output) > long_queue_;
        });
    });
}

std::optional<RoundKey> RadioChannel::next_round(Line& line, Time now) {
    std::optional<RoundKey> oldest = line.radio.round();
    if (oldest) return oldest;
    for (const Transmitter& transmitter : line.transmitters) {
        Relay& relay = transmitter.station->relay();
        const auto key =
            relay.ready_at(transmitter.output) <= now ? relay.oldest_ready(transmitter.output, now) : std::nullopt;
        if (key && (!oldest || *key < *oldest)) oldest = key;
    }
    return oldest;
}

// Any other turns that have a packet and disturb none of the slot's go with it, those with older packets first.
std::vector<RadioChannel::Line*> RadioChannel::choose(Time now) {
    std::vector<Line*> ready, chosen;
    for (Line& line : lines_) {
        line.round = next_round(line, now);
        if (line.round) ready.push_back(&line);
    }
    if (const Plan& plan = session_.timetable().at(now); &plan != plan_) {
        plan_ = &plan;
        start_tags_.assign(plan.slots.size(), virtual_time_);
    }
    const auto is_ready = [&](std::size_t turn) { return line_of_[turn] != nullptr && line_of_[turn]->round; };
    std::optional<std::size_t> next;
    for (std::size_t i = 0; i < start_tags_.size(); ++i) {
        if (plan_->slots[i].share <= 0 || std::ranges::none_of(plan_->slots[i].turns, is_ready)) continue;
        start_tags_[i] = std::max(start_tags_[i], virtual_time_);
        if (!next || start_tags_[i] < start_tags_[*next]) next = i;
    }
    if (next) {
        virtual_time_ = start_tags_[*next];
        start_tags_[*next] += 1 / plan_->slots[*next].share;
        for (const std::size_t turn : plan_->slots[*next].turns) {
            if (is_ready(turn)) chosen.push_back(line_of_[turn]);
        }
    }
    std::ranges::sort(ready, {}, [](const Line* line) { return std::pair(line->round, line->turn); });
    for (Line* line : ready) {
        const std::vector<bool>& conflicts = session_.network().turns[line->turn].conflicts;
        if (std::ranges::none_of(chosen, [&](const Line* other) { return conflicts[other->turn]; }))
            chosen.push_back(line);
    }
    return chosen;
}

// Only packets of one round can be added up. One that finds no partner goes alone.
void RadioChannel::send(Line& line, Time now) {
    for (const Transmitter& transmitter : line.transmitters) {
        Relay& relay = transmitter.station->relay();
        if (line.radio.holds(transmitter.place) || !relay.can_send(transmitter.output, *line.round)) continue;
        TokenPacket packet = [&] {
            const CostMeter::Charge charge(session_.network().links[transmitter.tx_link].from);
            return relay.send(transmitter.output, *line.round);
        }();
        on_transmit_(transmitter.tx_link, transmitter.station->link(transmitter.output), packet);
        line.radio.load(transmitter.place, std::move(packet));
    }
    tally_.radio_packets += line.radio.send(now);
}

void RadioChannel::run_slot(Time now) {
    if (now < free_at_) return;
    for (Line* line : choose(now)) {
        send(*line, now);
        free_at_ = now + line->radio.slot_time() + guard;
    }
}

void RadioChannel::close(GenerationId generation) {
    for (Line& line : lines_) line.radio.close(generation);
}

}  // namespace lrpcsim::channel
