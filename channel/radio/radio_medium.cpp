#include "channel/radio/radio_medium.hpp"

namespace lrpcsim::channel {

namespace {

// A gap of 1 ns after each slot. It lets nodes queue what the slot's packets and their feedback called for, before the
// next slot is chosen.
constexpr Time guard = 1000;

}  // namespace

RadioMedium::RadioMedium(Simulator& simulator, const RadioAccess& access)
    : network_(simulator.setup().network), access_(access), line_of_(network_.turns.size()) {
    for (std::size_t i = 0; i < line_of_.size(); ++i) {
        std::vector<Transmitter> transmitters;
        for (std::size_t place = 0; place < network_.turns[i].tx_links.size(); ++place) {
            const std::size_t tx_link = network_.turns[i].tx_links[place];
            if (simulator.setup().protocol.uses(tx_link)) transmitters.push_back({place, &simulator.claim(tx_link)});
        }
        if (!transmitters.empty()) line_of_[i] = &lines_.emplace_back(Line{i, {simulator, access, i}, transmitters});
    }
}

Time RadioMedium::ready_at() const {
    Time ready = never;
    for (const Line& line : lines_) {
        if (line.radio.key()) return free_at_;
        for (const Transmitter& transmitter : line.transmitters)
            ready = std::min(ready, transmitter.port->queue().ready_at());
        if (ready <= free_at_) return free_at_;
    }
    return ready;
}

std::optional<Queue::Key> RadioMedium::next_key(Line& line, Time now) {
    std::optional<Queue::Key> lowest = line.radio.key();
    if (lowest) return lowest;
    for (const Transmitter& transmitter : line.transmitters) {
        const std::optional<Queue::Key> key = transmitter.port->peek(now);
        if (key && (!lowest || *key < *lowest)) lowest = key;
    }
    return lowest;
}

// Any other turns that have a packet and disturb none of the slot's go with it, those with older packets first.
std::vector<RadioMedium::Line*> RadioMedium::choose(Time now) {
    std::vector<Line*> ready, chosen;
    for (Line& line : lines_) {
        line.key = next_key(line, now);
        if (line.key) ready.push_back(&line);
    }
    if (const std::vector<Slot>& slots = access_.slots_at(now); &slots != slots_) {
        slots_ = &slots;
        start_tags_.assign(slots.size(), virtual_time_);
    }
    const auto is_ready = [&](std::size_t turn) { return line_of_[turn] != nullptr && line_of_[turn]->key; };
    std::optional<std::size_t> next;
    for (std::size_t i = 0; i < start_tags_.size(); ++i) {
        if ((*slots_)[i].share <= 0 || std::ranges::none_of((*slots_)[i].turns, is_ready)) continue;
        start_tags_[i] = std::max(start_tags_[i], virtual_time_);
        if (!next || start_tags_[i] < start_tags_[*next]) next = i;
    }
    if (next) {
        virtual_time_ = start_tags_[*next];
        start_tags_[*next] += 1 / (*slots_)[*next].share;
        for (const std::size_t turn : (*slots_)[*next].turns) {
            if (is_ready(turn)) chosen.push_back(line_of_[turn]);
        }
    }
    std::ranges::sort(ready, {}, [](const Line* line) { return std::pair(line->key, line->turn); });
    for (Line* line : ready) {
        const std::vector<bool>& conflicts = network_.turns[line->turn].conflicts;
        if (std::ranges::none_of(chosen, [&](const Line* other) { return conflicts[other->turn]; }))
            chosen.push_back(line);
    }
    return chosen;
}

// Only packets with one key can be added up. One that finds no partner goes alone.
void RadioMedium::send(Line& line, Time now) {
    for (const Transmitter& transmitter : line.transmitters) {
        if (!line.radio.holds(transmitter.place) && transmitter.port->queue().holds(*line.key))
            line.radio.load(transmitter.place, *transmitter.port, *line.key, now);
    }
    const Time end = line.radio.send(now);
    for (const Transmitter& transmitter : line.transmitters) transmitter.port->occupy_until(end);
    free_at_ = std::max(free_at_, end + guard);
}

void RadioMedium::run(Time now) {
    if (now < free_at_) return;
    for (Line* line : choose(now)) send(*line, now);
}

void RadioMedium::close(GroupId group) {
    for (Line& line : lines_) line.radio.close(group);
}

}  // namespace lrpcsim::channel
