#pragma once

#include <deque>

#include "channel/links/gaussian.hpp"
#include "channel/session/sender.hpp"
#include "channel/session/session.hpp"

namespace lrpcsim::channel {

// The medium of a compute-and-forward receiver. Senders are taken to line up their packets of one generation, and
// the receiver hears one noisy integer combination of them. A packet that finds no partner in time goes alone.
class Air final : public Sender {
  public:
    Air(const Session& session, std::size_t node);

    void receive(std::size_t input, const Packet& packet, Time now) override;
    Time ready_at(std::size_t output) const override;
    std::optional<Packet> send(std::size_t output, Time now) override;

  private:
    struct Slot {
        std::uint64_t key;
        Time due;
        std::vector<std::optional<Packet>> packets;  // by input
    };

    GaussianChannel channel_;
    std::vector<double> gains_;
    std::vector<Time> waits_;
    Time longest_backlog_;
    std::deque<Slot> slots_;
};

}  // namespace lrpcsim::channel
