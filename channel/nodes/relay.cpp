#include "channel/nodes/relay.hpp"

#include <algorithm>
#include <utility>

namespace lrpcsim::channel {
namespace {

// Thirds must add up to a whole credit.
constexpr double whole_credit = 1 - 1e-6;
constexpr std::uint32_t no_row = UINT32_MAX;

// Credit that is left over is lost, which would starve short generations where a packet earns just under a whole one.
// So each begins with part of a packet's credit, spread evenly by the golden ratio.
double head_start(const LinkPlan& link, GenerationId generation) {
    double least = 1;
    for (const Feed& feed : link.feeds) least = feed.credit > 0 ? std::min(least, feed.credit) : least;
    return least < whole_credit ? 0.999 * least * 0x1p-32 * double(generation * 0x9e3779b9U) : 0;
}

}  // namespace

Relay::Relay(const Session& session, std::size_t node, Admits admits)
    : session_(session),
      admits_(std::move(admits)),
      rng_(session.node_seed(node)),
      packet_budget_(session.relay_bytes() / packet_memory(session.scheme().shape())) {
    const Plan& plan = session.plan();
    for (const std::size_t link : plan.nodes[node].inputs) {
        const double loss = plan.links[link].loss;
        inputs_.push_back(
            {loss > 0 ? static_cast<std::size_t>(4 / (1 - loss)) : 0, session.packet_interval(link) / 16});
    }
    for (const std::size_t link : plan.nodes[node].outputs) {
        const double backlog_seconds =
            4 * double(session.traffic().packets) * to_seconds(session.packet_interval(link));
        outputs_.push_back({link, from_seconds(backlog_seconds)});
    }
}

// Hardly any credit, which only breaks ties: links whose shares add up to a whole take turns with each other.
void Relay::set_phases(const Plan& plan) {
    phased_ = &plan;
    double phase = 0, pooled = 0;
    for (Output& output : outputs_) {
        if (!plan.links[output.link].splits) continue;
        output.last_share = phase / 1000;
        double credit = 0;
        for (const Feed& feed : plan.links[output.link].feeds) credit = std::max(credit, feed.credit);
        pooled += credit;
        phase += credit;
        phase = std::max(0.0, phase - std::floor(phase + 1 - whole_credit));
    }
    carries_over_ = pooled < whole_credit;
}

Relay::Generation& Relay::generation_for(const Packet& packet) {
    const Header& header = packet.header;
    if (const auto found = generations_.find(header.key()); found != generations_.end()) return found->second;
    make_room();
    const std::size_t expected = std::min(session_.scheme().least_packets(), session_.traffic().packets);
    Generation generation{{header.generation, header.attempt}, {packet.symbols, outputs_.size(), expected}, {}};
    const Plan& plan = session_.timetable().at(header.stamp);
    if (&plan != phased_) set_phases(plan);
    for (const Output& output : outputs_) {
        const LinkPlan& link = plan.links[output.link];
        generation.outboxes.push_back({link.splits ? 0 : head_start(link, header.generation), output.last_share});
    }
    return generations_.emplace(header.key(), std::move(generation)).first->second;
}

Relay::Generations::iterator Relay::forget_if_idle(Generations::iterator entry) {
    if (entry->second.users > 0) return std::next(entry);
    stored_packets_ -= entry->second.buffer.size();
    return generations_.erase(entry);
}

// Forgetting an old generation costs little: what the source sends for it later is passed on all the same.
void Relay::make_room() {
    for (auto entry = generations_.begin(); entry != generations_.end() && stored_packets_ > packet_budget_;) {
        entry = forget_if_idle(entry);
    }
}

void Relay::close(GenerationId generation) {
    auto entry = generations_.lower_bound(Header{generation}.key());
    while (entry != generations_.end() && entry->second.header.generation == generation) {
        entry = forget_if_idle(entry);
    }
}

// Packets that left the source together should be mixed together, so each waits for the slowest input. The plan
// gives the wait at first; later the stamps do, as queues upstream shift it.
Time Relay::due_time(const Output& output, const LinkPlan& plan, const Feed& feed, Time stamp, Time now) const {
    Time due = now;
    if (feed.credit == 0 || plan.is_in_a_loop) return due;
    for (const Feed& other : plan.feeds) {
        if (&other == &feed || other.credit == 0) continue;
        const std::optional<Time>& lateness = inputs_[other.input].lateness;
        due = std::max(due, lateness ? std::min(stamp + *lateness, now + feed.hold + output.patience)
                                     : now + feed.hold - other.hold);
    }
    return due;
}

// Links that split a flow pool their credit, and each whole one goes to the link that is owed the most. If each
// counted alone, two would at times send on the same packet, and over a small ring the second is often of no use.
void Relay::share_out(std::vector<Outbox>& outboxes) {
    double pool = 0;
    for (const Claim& claim : claims_) pool += outboxes[claim.output].share += std::exchange(claim.release->credit, 0);
    for (; pool >= whole_credit; --pool) {
        const Claim& first =
            *std::ranges::max_element(claims_, {}, [&](const Claim& claim) { return outboxes[claim.output].share; });
        --outboxes[first.output].share;
        ++first.release->credit;
    }
    const double dropped = carries_over_ ? 0 : pool / double(claims_.size());
    for (const Claim& claim : claims_) {
        Output& output = outputs_[claim.output];
        output.last_share = outboxes[claim.output].share - dropped;
        std::push_heap(output.releases.begin(), output.releases.end());
    }
    claims_.clear();
}

void Relay::release(std::size_t input, const Release& parcel) {
    const std::vector<LinkPlan>& plans = session_.timetable().at(parcel.stamp).links;
    for (Output& output : outputs_) {
        const LinkPlan& plan = plans[output.link];
        const auto feed = std::ranges::find(plan.feeds, input, &Feed::input);
        if (feed == plan.feeds.end()) continue;
        Release& added = output.releases.emplace_back(parcel);
        added.due = due_time(output, plan, *feed, parcel.stamp, parcel.due);
        added.order = releases_made_++;
        added.credit *= feed->credit;
        ++parcel.generation->users;
        if (plan.splits && feed->credit > 0) {
            claims_.push_back({std::size_t(&output - outputs_.data()), &added});
        } else if (output.releases.size() > 1) {
            std::push_heap(output.releases.begin(), output.releases.end());
        }
    }
    if (!claims_.empty()) share_out(parcel.generation->outboxes);
}

// On a lossy link, the sequence numbers show what was lost, and that earns credit too: this is the repair. Only a
// new high in the count of missing packets is a loss, as the rest were overtaken. A long gap earns no more than a
// short one, since the relay has nothing new to fill it with.
// Returns the packets that this one stands for in its own generation.
std::size_t Relay::count_gap(std::size_t input, const Packet& packet, Time now) {
    const Header& header = packet.header;
    Input& from = inputs_[input];
    if (from.longest_gap == 0) return 1;
    const auto gap = static_cast<std::int32_t>(header.sequence - from.next_sequence);
    if (gap < 0) {
        ++from.overtaken;
        return 1;
    }
    const std::size_t excused = std::min<std::size_t>(gap, from.overtaken);
    from.overtaken -= excused;
    const std::size_t missed = std::min(gap - excused, from.longest_gap);
    const std::size_t own = std::min<std::size_t>(missed, header.run);
    if (missed > own && from.next_sequence > 0) {
        if (const auto earlier = generations_.find(from.last_key); earlier != generations_.end()) {
            release(input, {now, 0, &earlier->second, no_row, 0, header.stamp, double(missed - own), from.last_ticket});
        }
    }
    from.next_sequence = header.sequence + 1;
    from.last_key = header.key();
    from.last_ticket = packet.ticket;
    return 1 + own;
}

void Relay::receive(std::size_t input, const Packet& packet, Time now) {
    const Header& header = packet.header;
    Input& from = inputs_[input];
    from.lateness = std::max(now - header.stamp, from.lateness.value_or(-longest_run) - from.forgetting);
    const std::size_t packets = count_gap(input, packet, now);
    Generation& generation = generation_for(packet);
    if (generation.buffer.size() >= largest_overrun * session_.traffic().packets) return;
    std::uint32_t row = no_row;
    if (!admits_ || admits_(packet.symbols)) {
        row = generation.buffer.size();
        generation.buffer.add(packet.symbols);
        ++stored_packets_;
    }
    release(input,
            {now, 0, &generation, row, header.level, header.stamp, double(packets - 1) + packet.weight, packet.ticket});
}

Time Relay::ready_at(std::size_t output) const {
    const Output& out = outputs_[output];
    return out.spending.generation != nullptr ? 0 : out.releases.empty() ? never : out.releases.front().due;
}

std::optional<Packet> Relay::send(std::size_t output, Time now) {
    Output& out = outputs_[output];
    while (out.spending.generation == nullptr) {
        if (out.releases.empty() || out.releases.front().due > now) return {};
        std::pop_heap(out.releases.begin(), out.releases.end());
        Release& next = out.releases.back();
        Outbox& outbox = next.generation->outboxes[output];
        if (next.row != no_row) next.generation->buffer.release(output, next.row);
        outbox.level = std::max(outbox.level, next.level);
        if (now - next.due <= out.patience) outbox.credit += next.credit;
        if (outbox.credit >= whole_credit && next.generation->buffer.can_mix(output)) {
            out.spending = {next.generation, next.stamp, std::move(next.ticket)};
        } else {
            --next.generation->users;
        }
        out.releases.pop_back();
    }
    Generation& generation = *out.spending.generation;
    Outbox& outbox = generation.outboxes[output];
    Packet packet{generation.header, generation.buffer.mix(output, rng_), out.spending.ticket};
    packet.header.level = outbox.level;
    packet.header.stamp = out.spending.stamp;
    if (--outbox.credit < whole_credit) {
        --generation.users;
        out.spending = {};
    }
    return packet;
}

}  // namespace lrpcsim::channel
