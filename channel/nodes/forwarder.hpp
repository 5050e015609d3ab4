#pragma once

#include <deque>
#include <vector>

#include "channel/session/session.hpp"

namespace lrpcsim::channel {

// A relay for plain packets: it copies each to every branch of that packet's tree.
class Forwarder final : public Sender {
  public:
    // The plan overloads no link, so only jitter, repeats and uneven losses fill the queues.
    Forwarder(const Session& session, std::size_t node)
        : timetable_(session.timetable()),
          outputs_(session.plan().nodes[node].outputs),
          queues_(outputs_.size()),
          longest_queue_(std::max<std::size_t>(1024, 4 * session.traffic().packets)) {}

    void receive(std::size_t /*input*/, const Packet& packet, Time /*now*/) override {
        const Plan& plan = timetable_.at(packet.header.stamp);
        for (std::size_t i = 0; i < queues_.size(); ++i) {
            if (plan.links[outputs_[i]].carries(packet.header.route) && queues_[i].size() < longest_queue_)
                queues_[i].push_back(packet);
        }
    }
    Time ready_at(std::size_t output) const override { return queues_[output].empty() ? never : 0; }
    std::optional<Packet> send(std::size_t output, Time /*now*/) override {
        Packet packet = std::move(queues_[output].front());
        queues_[output].pop_front();
        return packet;
    }

  private:
    const Timetable& timetable_;
    const std::vector<std::size_t>& outputs_;
    std::vector<std::deque<Packet>> queues_;
    std::size_t longest_queue_;
};

}  // namespace lrpcsim::channel
