#pragma once

#include <algorithm>
#include <vector>

namespace lrpcsim::channel {

// A record of which packets a link lost. It starts over at its end, and may be shared between threads.
class LossPattern {
  public:
    // `losses` must not be empty.
    explicit LossPattern(std::vector<bool> losses) : losses_(std::move(losses)) {
        for (bool was_lost = losses_.back(); const bool is_lost : losses_) {
            lost_ += is_lost ? 1 : 0;
            runs_ += is_lost && !was_lost ? 1 : 0;
            was_lost = is_lost;
        }
    }

    std::size_t size() const { return losses_.size(); }
    bool loses(std::size_t packet) const { return losses_[packet % size()]; }
    double loss_share() const { return double(lost_) / double(size()); }
    // The mean length of a run of losses.
    double mean_run() const { return double(lost_) / double(std::max<std::size_t>(1, runs_)); }

  private:
    std::vector<bool> losses_;
    std::size_t lost_ = 0, runs_ = 0;
};

}  // namespace lrpcsim::channel
