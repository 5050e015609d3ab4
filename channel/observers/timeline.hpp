#pragma once

#include <cstdint>
#include <vector>

#include "channel/network/time.hpp"
#include "channel/session/generation.hpp"

namespace lrpcsim::channel {

// A run's deliveries over time, from which steady goodput is estimated. Each cell covers equally many generations.
// Neighbouring cells merge as the run grows, so memory stays bounded.
class Timeline {
  public:
    struct Cell {
        double opened_s;       // when the source opened its first generation
        double delivered = 0;  // over all sinks
    };

    // Records that a generation opened. Calls must come in the order of the generations.
    void open(GenerationId generation, Time now) {
        if (generation == most_cells << shift_) {
            for (std::size_t i = 0; i < most_cells / 2; ++i)
                cells_[i] = {cells_[2 * i].opened_s, cells_[2 * i].delivered + cells_[2 * i + 1].delivered};
            cells_.resize(most_cells / 2);
            ++shift_;
        }
        if (generation >> shift_ == cells_.size()) cells_.push_back({to_seconds(now)});
    }
    // Records a delivery at one sink. `share` is that sink's Network::wanted_share().
    void deliver(GenerationId generation, double share = 1) { cells_[generation >> shift_].delivered += share; }

    const std::vector<Cell>& cells() const { return cells_; }
    std::uint64_t generations_in_a_cell() const { return std::uint64_t{1} << shift_; }

  private:
    static constexpr std::size_t most_cells = 512;

    std::vector<Cell> cells_;
    unsigned shift_ = 0;
};

}  // namespace lrpcsim::channel
