#pragma once

#include <span>

#include "channel/network/network.hpp"

namespace lrpcsim::channel {

// Turns of the radios that can go on at once.
using Slot = std::vector<std::size_t>;

// The slots among which a linear program shares the time. There are too many to list, so it asks for them by price.
class SlotPool {
  public:
    explicit SlotPool(const Network& network) : turns_(network.turns) {}

    const std::vector<Slot>& slots() const { return slots_; }
    // Returns whether it is new.
    bool add(Slot slot);
    // Adds the slot whose turns are worth the most, if that passes `bar`. Returns what no slot's worth passes.
    double grow(const std::vector<double>& worths, double bar);

    // From each slot's share of the time: each turn's, and the slots that have any.
    std::vector<double> turn_shares(std::span<const double> shares) const;
    std::vector<Slot> in_use(std::span<const double> shares) const;

  private:
    const std::vector<Turn>& turns_;
    std::vector<Slot> slots_;
};

}  // namespace lrpcsim::channel
