#pragma once

#include <deque>
#include <vector>

#include "channel/session/sender.hpp"

namespace lrpcsim::channel {

// A relay of the routing tree: it copies each packet to every branch.
class Forwarder final : public Sender {
  public:
    // The source keeps to the tree's slowest link, so only jitter fills the queues.
    Forwarder(std::size_t outputs, std::size_t longest_queue) : queues_(outputs), longest_queue_(longest_queue) {}

    void receive(std::size_t /*input*/, const Packet& packet, Time /*now*/) override {
        for (auto& queue : queues_) {
            if (queue.size() < longest_queue_) queue.push_back(packet);
        }
    }
    Time ready_at(std::size_t output) const override { return queues_[output].empty() ? never : 0; }
    std::optional<Packet> send(std::size_t output, Time /*now*/) override {
        Packet packet = std::move(queues_[output].front());
        queues_[output].pop_front();
        return packet;
    }

  private:
    std::vector<std::deque<Packet>> queues_;
    std::size_t longest_queue_;
};

}  // namespace lrpcsim::channel
