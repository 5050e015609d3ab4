#pragma once

#include <span>

#include "channel/network/network.hpp"

namespace lrpcsim::channel {

// The slots among which a linear program shares the time. There are too many to list, so the pool grows by column
// generation.
class SlotPool {
  public:
    explicit SlotPool(const Network& network) : turns_(network.turns) {}

    const std::vector<TurnSet>& slots() const { return slots_; }
    // Adds a slot unless the pool has it already, and returns whether it was new.
    bool add(TurnSet slot);
    // The pricing step: searches for the set of non-conflicting turns with the greatest sum of `turn_prices` (dual
    // prices, by turn), and adds it if that sum exceeds `bar`. Returns whether a slot was added.
    bool grow(const std::vector<double>& turn_prices, double bar);

    // Given each slot's share of the time, these return each turn's share, and the slots whose share is not negligible.
    std::vector<double> turn_shares(std::span<const double> shares) const;
    std::vector<Slot> in_use(std::span<const double> shares) const;

  private:
    const std::vector<Turn>& turns_;
    std::vector<TurnSet> slots_;
};

}  // namespace lrpcsim::channel
