#pragma once

#include <chrono>
#include <cstdint>
#include <utility>
#include <vector>

namespace lrpcsim::channel {

// Measures the real time that each node's own work takes on this thread, for `run --cost`. The meter is active from its
// construction to its destruction. Nothing in a run reads the meter, so it changes no result.
class CostMeter {
  public:
    static constexpr std::size_t simulator = SIZE_MAX;

    explicit CostMeter(std::size_t nodes) : seconds_(nodes) {
        // A reading of the clock takes time too, which is measured here and left out.
        constexpr int readings = 1000;
        const Clock::time_point start = Clock::now();
        for (int i = 0; i < readings; ++i) since_ = Clock::now();
        reading_s_ = std::chrono::duration<double>(since_ - start).count() / readings;
        active = this;
    }
    CostMeter(const CostMeter&) = delete;
    CostMeter& operator=(const CostMeter&) = delete;
    ~CostMeter() { active = nullptr; }

    const std::vector<double>& seconds() const { return seconds_; }  // by node

    // A scope guard that charges the time to `node`, which may be `simulator`. Without an active meter it does nothing.
    class Charge {
      public:
        explicit Charge(std::size_t node) : before_(active != nullptr ? active->turn_to(node) : simulator) {}
        Charge(const Charge&) = delete;
        Charge& operator=(const Charge&) = delete;
        ~Charge() {
            if (active != nullptr) active->turn_to(before_);
        }

      private:
        std::size_t before_;
    };

  private:
    using Clock = std::chrono::steady_clock;

    std::size_t turn_to(std::size_t node) {
        const Clock::time_point now = Clock::now();
        if (node_ != simulator) seconds_[node_] += std::chrono::duration<double>(now - since_).count() - reading_s_;
        since_ = now;
        return std::exchange(node_, node);
    }

    static inline thread_local CostMeter* active = nullptr;
    std::vector<double> seconds_;
    std::size_t node_ = simulator;
    Clock::time_point since_;
    double reading_s_;
};

}  // namespace lrpcsim::channel
