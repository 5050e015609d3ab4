#pragma once

#include <cstdint>
#include <vector>

#include "channel/network/packet.hpp"

namespace lrpcsim::channel {

// How a run went along, in cells of equally many generations. Cells are joined as it grows, so its memory does not.
class Timeline {
  public:
    struct Cell {
        double opened_s;       // when the source opened its first generation
        double delivered = 0;  // over all sinks
    };

    // In the order of the generations.
    void open(GenerationId generation, Time now) {
        if (generation == most_cells << shift_) {
            for (std::size_t i = 0; i < most_cells / 2; ++i)
                cells_[i] = {cells_[2 * i].opened_s, cells_[2 * i].delivered + cells_[2 * i + 1].delivered};
            cells_.resize(most_cells / 2);
            ++shift_;
        }
        if (generation >> shift_ == cells_.size()) cells_.push_back({to_seconds(now)});
    }
    // `share` is what the sink lacked of it.
    void deliver(GenerationId generation, double share = 1) { cells_[generation >> shift_].delivered += share; }

    const std::vector<Cell>& cells() const { return cells_; }
    std::uint64_t generations_in_a_cell() const { return std::uint64_t{1} << shift_; }

  private:
    static constexpr std::size_t most_cells = 512;

    std::vector<Cell> cells_;
    unsigned shift_ = 0;
};

}  // namespace lrpcsim::channel
