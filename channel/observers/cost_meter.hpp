#pragma once

#include <algorithm>
#include <chrono>
#include <cmath>
#include <vector>

#include "channel/runtime/events.hpp"

namespace lrpcsim::channel {

// Measures the real time that each node's own work takes, for `run --cost`.
class CostMeter {
  public:
    CostMeter(std::size_t nodes, EventStream& events) : seconds_(nodes) {
        // A reading of the clock takes time too, which is measured here and left out. The quickest batch counts, since
        // a pause for another program would make every node seem faster than it is.
        constexpr int batches = 10, readings = 100;
        for (int batch = 0; batch < batches; ++batch) {
            const Clock::time_point start = Clock::now();
            for (int i = 0; i < readings; ++i) since_ = Clock::now();
            reading_s_ = std::min(reading_s_, std::chrono::duration<double>(since_ - start).count() / readings);
        }
        events.subscribe<Computing>([this](const Computing& computing) { turn_to(computing.node); });
    }
    CostMeter(const CostMeter&) = delete;
    CostMeter& operator=(const CostMeter&) = delete;

    const std::vector<double>& seconds() const { return seconds_; }  // by node

  private:
    using Clock = std::chrono::steady_clock;

    void turn_to(std::size_t node) {
        const Clock::time_point now = Clock::now();
        if (node_ != Computing::nobody)
            seconds_[node_] += std::chrono::duration<double>(now - since_).count() - reading_s_;
        since_ = now;
        node_ = node;
    }

    std::vector<double> seconds_;
    std::size_t node_ = Computing::nobody;
    Clock::time_point since_;
    double reading_s_ = HUGE_VAL;
};

}  // namespace lrpcsim::channel
