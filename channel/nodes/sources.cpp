#include "channel/nodes/sources.hpp"

namespace lrpcsim::channel {
namespace {

// Enough to even out the luck of their repeats.
constexpr std::size_t lead_packets = 256;

}  // namespace

Sources::Sources(const Session& session, GenerationId generations, Source::OnOpen on_open)
    : on_open_(std::move(on_open)),
      lead_(GenerationId(std::max<std::size_t>(2, lead_packets / session.scheme().size()))) {
    const auto open_once = [this](GenerationId id, Time now) {
        if (!openings_.contains(id)) openings_[id] = on_open_(id, now);
        return openings_[id];
    };
    while (sources_.size() < session.scheme().sources())
        sources_.emplace_back(session, generations, open_once, 0, sources_.size());
    move_horizon();
}

void Sources::move_horizon() {
    const GenerationId slowest = std::ranges::min_element(sources_, {}, &Source::next_generation)->next_generation();
    openings_.erase(openings_.begin(), openings_.lower_bound(slowest));
    for (Source& source : sources_) source.hold_from(slowest + lead_);
}

std::optional<Packet> Sources::send(std::size_t output, Time now) {
    const GenerationId next = sources_[output].next_generation();
    std::optional<Packet> packet = sources_[output].send(output, now);
    if (sources_[output].next_generation() > next) move_horizon();
    return packet;
}

void Sources::acknowledge(const Ack& ack, Time now) {
    for (Source& source : sources_) source.acknowledge(ack, now);
}

}  // namespace lrpcsim::channel
