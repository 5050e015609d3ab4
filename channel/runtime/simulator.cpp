#include "channel/runtime/simulator.hpp"

#include <cassert>

#include "lrpcsim/ring.hpp"

namespace lrpcsim::channel {

Simulator::Simulator(Setup given) : Runtime(std::move(given)), queue_(setup().network.links.size()) {
    const Network& network = setup().network;
    std::vector<std::vector<std::size_t>> outputs(network.nodes.size());
    std::vector<bool> receives(network.nodes.size());
    for (std::size_t link = 0; link < network.links.size(); ++link) {
        if (!setup().protocol.uses(link)) continue;
        outputs[network.links[link].from].push_back(link);
        receives[network.links[link].to] = true;
    }
    hosts_.resize(network.nodes.size());
    for (std::size_t node = 0; node < hosts_.size(); ++node) {
        if (network.nodes[node].role == Role::junction || (outputs[node].empty() && !receives[node])) continue;
        hosts_[node] = std::make_unique<Host>(*this, node, outputs[node]);
        if (receives[node]) receivers_.push_back(node);
    }
    wake_at_.assign(hosts_.size(), never);
}

Port& Simulator::claim(std::size_t link) {
    const std::size_t node = setup().network.links[link].from;
    if (std::ranges::count(medium_users_, node) == 0) medium_users_.push_back(node);
    return hosts_[node]->give_to_medium(link);
}

void Simulator::add(std::unique_ptr<Medium> medium) {
    media_.push_back(std::move(medium));
    wake_at_.push_back(never);
}

void Simulator::carry(PacketPtr packet, Time arrival) {
    assert(arrival >= now_);
    const std::size_t link = packet->last.link;
    queue_.push(arrival, EventQueue::Kind::arrival, link, packets_.put(std::move(packet)));
}

void Simulator::carry_feedback(std::size_t node, PacketPtr message, Time arrival) {
    queue_.push(arrival, EventQueue::Kind::feedback, node, packets_.put(std::move(message)));
}

void Simulator::wake(std::size_t actor, Time time) {
    if (time >= wake_at_[actor]) return;
    wake_at_[actor] = time;
    queue_.push(time, EventQueue::Kind::wake, actor);
}

void Simulator::reschedule(std::size_t node) {
    wake(node, hosts_[node]->next_time());
    for (std::size_t i = 0; i < media_.size(); ++i) wake(hosts_.size() + i, std::max(now_, media_[i]->ready_at()));
}

void Simulator::run_medium(std::size_t index) {
    for (const std::size_t node : medium_users_) hosts_[node]->set_now(now_);
    media_[index]->run(now_);
    wake(hosts_.size() + index, std::max(now_, media_[index]->ready_at()));
    for (const std::size_t node : medium_users_) wake(node, hosts_[node]->next_time());
}

void Simulator::handle(const EventQueue::Event& event) {
    std::size_t node = event.subject;
    if (event.kind() == EventQueue::Kind::arrival) {
        node = setup().network.links[event.subject].to;
        hosts_[node]->receive(packets_.take(event.pool_index), now_);
        hosts_[node]->advance(now_, false);
    } else if (event.kind() == EventQueue::Kind::feedback) {
        hosts_[node]->receive_feedback(packets_.take(event.pool_index), now_);
    } else {
        // An earlier wake has replaced this one.
        if (wake_at_[node] != now_) return;
        wake_at_[node] = never;
        if (node >= hosts_.size()) return run_medium(node - hosts_.size());
        hosts_[node]->advance(now_);
    }
    reschedule(node);
}

// What a node does on hearing of one group may end another.
void Simulator::close_groups() {
    for (std::size_t i = 0; i < groups_gone().size(); ++i) {
        const GroupId group = groups_gone()[i];
        for (const std::size_t node : receivers_) {
            hosts_[node]->close(group, now_);
            wake(node, hosts_[node]->next_time());
        }
        for (const std::unique_ptr<Medium>& medium : media_) medium->close(group);
        setup().events.publish(GroupGone{group});
    }
    groups_gone().clear();
}

void Simulator::run() {
    for (std::size_t node = 0; node < hosts_.size(); ++node) {
        if (!hosts_[node]) continue;
        hosts_[node]->start(0);
        reschedule(node);
    }
    while (!queue_.empty()) {
        const EventQueue::Event event = queue_.pop();
        assert(event.time >= now_);
        now_ = event.time;
        if (now_ > longest_run) {
            throw ParameterError("generations",
                                 "the run passes the limit of 26 days of simulated time; use fewer "
                                 "generations, faster links or shorter delays");
        }
        handle(event);
        if (!groups_gone().empty()) close_groups();
    }
}

}  // namespace lrpcsim::channel
