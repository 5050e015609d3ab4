#include "channel/nodes/station.hpp"

#include "channel/nodes/air.hpp"
#include "channel/nodes/sources.hpp"

namespace lrpcsim::channel {

Station::Station(const Session& session, std::size_t node, Hooks hooks)
    : session_(session), outputs_(session.plan().nodes[node].outputs) {
    const Role role = session.network().nodes[node].role;
    if (role == Role::junction) return;
    for (const std::size_t link : outputs_) links_.push_back(session.make_link(link));
    if (role == Role::sink) {
        const std::vector<std::size_t>& sinks = session.sinks();
        sink_.emplace(session, std::find(sinks.begin(), sinks.end(), node) - sinks.begin(), std::move(hooks.on_ruling),
                      std::move(hooks.collector_for));
    }
    if (outputs_.empty()) return;
    if (role == Role::source && session.network().folded) {
        sender_ = std::make_unique<Sources>(session, hooks.generations, std::move(hooks.on_open));
    } else if (role == Role::source) {
        auto source = std::make_unique<Source>(session, hooks.generations, std::move(hooks.on_open), hooks.slack);
        source_ = source.get();
        sender_ = std::move(source);
    } else if (role == Role::air) {
        sender_ = std::make_unique<Air>(session, node);
    } else {
        sender_ = session.scheme().relay(session, node);
    }
}

std::optional<Ack> Station::receive(std::size_t link, const Packet& packet, Time now) {
    if (sender_) sender_->receive(session_.plan().links[link].input, packet, now);
    // A sink has its own rows from the start.
    return sink_ && link >= session_.network().origins.size() ? sink_->receive(packet, now) : std::nullopt;
}

void Station::close(GenerationId generation) {
    if (sender_) sender_->close(generation);
    if (sink_) sink_->close(generation);
}

}  // namespace lrpcsim::channel
