#pragma once

#include <algorithm>
#include <cstdlib>

#include "channel/network/time.hpp"

namespace lrpcsim::channel {

// The smoothed round trip of one route, and its variation, as in RFC 6298.
class RoundTrip {
  public:
    // The planned time stands in until there is a sample.
    explicit RoundTrip(Time planned = 0, Time variation = 0) : smoothed_(planned), variation_(variation) {}

    void add(Time sample) {
        variation_ += (std::abs(sample - smoothed_) - variation_) / 4;
        smoothed_ += (sample - smoothed_) / 8;
    }

    Time smoothed() const { return smoothed_; }
    Time timeout() const { return std::min(longest_run, smoothed_ + 4 * std::min(variation_, longest_run / 4)); }

  private:
    Time smoothed_, variation_;
};

}  // namespace lrpcsim::channel
