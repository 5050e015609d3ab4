#pragma once

#include "apps/study/statistics.hpp"
#include "channel/simulation/tally.hpp"
#include "channel/simulation/time_scales.hpp"

// The rate of a run without its filling and draining, by batch means. docs/model.md gives the method.
namespace lrpcsim::app {

// The steady part of one run.
struct SteadyPart {
    std::vector<RatioSample> batches;  // generations delivered at the mean sink, and seconds
    double generations_wanted = 0;     // a length of run that should give enough batches
};
SteadyPart steady_part(const channel::Tally& run, const channel::TimeScales& scales, std::size_t replications);

// In generations a second.
struct SteadyRate {
    double value;
    Interval interval;
};
// Empty if the runs were too short, or their batches depend on each other.
std::optional<SteadyRate> steady_rate(const std::vector<SteadyPart>& runs, const channel::TimeScales& scales,
                                      bool feedback);

}  // namespace lrpcsim::app
