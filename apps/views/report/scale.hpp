#pragma once

#include "apps/views/report/charts.hpp"

namespace lrpcsim::app {

// An axis fitted to its data, with round ticks.
class Scale {
  public:
    // `low` > `high` means that there is no data.
    Scale(const Axis& axis, double low, double high, double from_pixel, double to_pixel);

    double pixel(double value) const;
    double low() const { return low_; }

    struct Tick {
        double value;
        std::string label;
    };
    const std::vector<Tick>& ticks() const { return ticks_; }

  private:
    void fit_logarithmic();
    void fit_linear(bool whole_numbers);

    bool logarithmic_;
    double low_, high_, from_pixel_, to_pixel_;
    std::vector<Tick> ticks_;
};

}  // namespace lrpcsim::app
