#include "channel/runtime/host.hpp"

#include <algorithm>
#include <cassert>

namespace lrpcsim::channel {

Host::Host(Runtime& runtime, std::size_t node, const std::vector<std::size_t>& outputs)
    : Context(node, runtime.setup().events),
      runtime_(runtime),
      outputs_(outputs),
      node_(runtime.setup().protocol.make_node(*this)) {
    ports_.reserve(outputs.size());
    for (const std::size_t link : outputs) wires_.push_back(&ports_.emplace_back(runtime, *node_, link));
}

std::size_t Host::place_of(std::size_t link) const {
    const auto place = std::ranges::lower_bound(outputs_, link);
    assert(place != outputs_.end() && *place == link);
    return std::size_t(place - outputs_.begin());
}

Port& Host::give_to_medium(std::size_t link) {
    Port& port = ports_[place_of(link)];
    std::erase(wires_, &port);
    return port;
}

template <class Call>
void Host::call(Time now, const Call& call) {
    set_now(now);
    const ComputingFor computing(runtime_.setup().events, node());
    call();
}

void Host::start(Time now) {
    call(now, [&] { node_->on_start(); });
}

void Host::receive(PacketPtr packet, Time now) {
    runtime_.setup().events.publish(Received{now, *packet});
    const std::size_t link = packet->last.link;
    call(now, [&] { node_->on_packet(link, std::move(packet)); });
}

void Host::receive_feedback(PacketPtr message, Time now) {
    call(now, [&] { node_->on_feedback(std::move(message)); });
}

void Host::close(GroupId group, Time now) {
    call(now, [&] { node_->on_group_gone(group); });
}

bool Host::is_free(std::size_t link) const {
    const Port& port = ports_[place_of(link)];
    return port.free_at() <= now() && port.queue().ready_at() > now();
}

void Host::await_free(std::size_t link) {
    if (std::ranges::count(awaited_, link) == 0) awaited_.push_back(link);
}

Matrix Host::take_data(std::uint32_t block) {
    publish(Taken{now(), node(), block});
    const ComputingFor application(runtime_.setup().events, Computing::nobody, node());
    return runtime_.setup().data(block);
}

void Host::send_on_wires() {
    for (Port* port : wires_) {
        if (port->ready_at() > now()) continue;
        if (const std::optional<Queue::Key> key = port->peek(now())) port->transmit(port->take(*key, now()), now());
    }
}

void Host::report_free_links() {
    for (const std::size_t link : std::exchange(awaited_, {}))
        is_free(link) ? call(now(), [&] { node_->on_free(link); }) : await_free(link);
    send_on_wires();
}

void Host::advance(Time now, bool runs_timer) {
    set_now(now);
    if (runs_timer && timer_ <= now) {
        timer_ = never;
        call(now, [&] { node_->on_timer(); });
    }
    send_on_wires();
    if (!awaited_.empty()) report_free_links();
}

Time Host::next_time() const {
    Time next = timer_;
    for (const Port* port : wires_) next = std::min(next, port->ready_at());
    for (const std::size_t link : awaited_) {
        // While packets wait, the link cannot come free before it has taken one of them.
        const Port& port = ports_[place_of(link)];
        if (port.queue().ready_at() > std::max(now(), port.free_at())) next = std::min(next, port.free_at());
    }
    return std::max(next, now());
}

}  // namespace lrpcsim::channel
