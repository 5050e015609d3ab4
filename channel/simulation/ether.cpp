#include "channel/simulation/ether.hpp"

namespace lrpcsim::channel {
namespace {

constexpr std::size_t long_queue = 8;
// In the turn's own packets. It is below the length of a long queue, so that waiting alone holds no source back.
constexpr double patience_packets = 3;

template <class Queue>
auto partner_in(Queue& queue, const Header& header) {
    return std::ranges::find(queue, header.key(), [](const auto& waiting) { return waiting.packet.header.key(); });
}

}  // namespace

Ether::Ether(const Session& session, Tally& tally, const Radio::OnHeard& on_heard)
    : session_(session), tally_(tally), line_of_(session.network().turns.size()) {
    for (std::size_t i = 0; i < line_of_.size(); ++i) {
        const std::vector<std::size_t>& talks = session.network().turns[i].talks;
        const auto used =
            std::ranges::find_if(talks, [&](std::size_t talk) { return session.plan().links[talk].used; });
        if (used == talks.end()) continue;
        line_of_[i] =
            &lines_.emplace_back(Line{i,
                                      {session, i, tally.links, on_heard},
                                      std::vector<Queue>(talks.size()),
                                      from_seconds(patience_packets * to_seconds(session.packet_interval(*used)))});
    }
}

const Ether::Waiting* Ether::oldest_in(const Line& line) {
    const Waiting* oldest = nullptr;
    for (const Queue& queue : line.queues) {
        if (!queue.empty() && (oldest == nullptr || queue.front().since < oldest->since)) oldest = &queue.front();
    }
    return oldest;
}

// Only packets of one generation can be added up. One that finds no partner in time goes alone.
void Ether::look_at(Line& line) const {
    const Waiting* oldest = oldest_in(line);
    line.due = line.radio.is_busy() || oldest != nullptr ? 0 : never;
    line.stamp = line.radio.is_busy() || oldest == nullptr ? line.radio.stamp() : oldest->packet.header.stamp;
    if (line.radio.is_busy() || oldest == nullptr || line.queues.size() == 1) return;
    const Plan& plan = session_.timetable().at(line.stamp);
    for (std::size_t i = 0; i < line.queues.size(); ++i) {
        if (plan.links[session_.network().turns[line.turn].talks[i]].used &&
            partner_in(line.queues[i], oldest->packet.header) == line.queues[i].end())
            line.due = oldest->since + line.patience;
    }
}

void Ether::offer(std::size_t talk, Packet packet, Time now) {
    Line& line = *line_of_[session_.network().links[talk].turn];
    const std::vector<std::size_t>& talks = session_.network().turns[line.turn].talks;
    Queue& queue = line.queues[std::ranges::find(talks, talk) - talks.begin()];
    queue.push_back({std::move(packet), now});
    long_queues_ += queue.size() == long_queue ? 1 : 0;
    look_at(line);
}

Time Ether::ready_at() const {
    return lines_.empty() ? never : std::max(free_at_, std::ranges::min_element(lines_, {}, &Line::due)->due);
}

std::vector<Ether::Line*> Ether::choose(Time now) {
    std::vector<Line*> ready, chosen;
    for (Line& line : lines_) {
        if (line.due <= now) ready.push_back(&line);
    }
    std::ranges::sort(ready, {}, [](const Line* line) { return std::pair(line->stamp, line->turn); });
    if (ready.size() <= 1) return ready;
    for (const Slot& slot : session_.timetable().at(now).slots) {
        if (slot.size() <= std::max<std::size_t>(1, chosen.size()) || std::ranges::count(slot, ready[0]->turn) == 0)
            continue;
        std::vector<Line*> together;
        for (const std::size_t turn : slot) {
            if (line_of_[turn] != nullptr && line_of_[turn]->due <= now) together.push_back(line_of_[turn]);
        }
        if (together.size() > chosen.size()) chosen = std::move(together);
    }
    for (Line* line : ready) {
        const std::vector<bool>& conflicts = session_.network().turns[line->turn].conflicts;
        if (std::ranges::none_of(chosen, [&](const Line* other) { return conflicts[other->turn]; }))
            chosen.push_back(line);
    }
    return chosen;
}

void Ether::send(Line& line, Time now) {
    if (!line.radio.is_busy()) {
        const Header header = oldest_in(line)->packet.header;
        Radio::Packets packets(line.queues.size());
        for (std::size_t i = 0; i < packets.size(); ++i) {
            const auto partner = partner_in(line.queues[i], header);
            if (partner == line.queues[i].end()) continue;
            packets[i] = std::move(partner->packet);
            long_queues_ -= line.queues[i].size() == long_queue ? 1 : 0;
            line.queues[i].erase(partner);
        }
        line.radio.begin(std::move(packets));
    }
    tally_.radio_packets += line.radio.talkers();
    line.radio.send(now, now / line.radio.slot_time());
    look_at(line);
}

void Ether::run_slot(Time now) {
    if (now < free_at_) return;
    for (Line* line : choose(now)) {
        send(*line, now);
        free_at_ = now + line->radio.slot_time();
    }
}

}  // namespace lrpcsim::channel
