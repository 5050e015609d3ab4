#pragma once

#include "apps/study/statistics/statistics.hpp"
#include "channel/observers/tally.hpp"
#include "channel/simulation/time_scales.hpp"

// Steady-state rates by the method of batch means, without a run's warm-up and draining. See docs/model.md.
namespace lrpcsim::app {

// The steady part of one run. It does not depend on the other replications, so more can be added later.
struct SteadyPart {
    std::vector<RatioSample> batches;  // generations delivered at the mean sink, and seconds
    // Lengths in generations: of the warm-up, of one batch, and of a run that sees enough bursts of loss or errors.
    double filling = 0, batch = 0, bursts = 0;

    // The generations that each of so many replications should have, to give enough batches.
    double generations_wanted(std::size_t replications) const;
};
// Drops the run's warm-up and cuts the rest into batches. A run that is too short gives no batches.
SteadyPart steady_part(const channel::Tally& run, const channel::TimeScales& scales);

// The interval for the mean rate, in generations a second, of one whole run in which links change. It comes from the
// differences between neighbouring batches, so it reflects the links' changes as well as chance.
Interval interval_over_time(const channel::Tally& run);

// In generations a second.
struct SteadyRate {
    double value;
    Interval interval;
};
// Pools the batches of all replications. Empty if the runs were too short, or neighbouring batches are correlated.
std::optional<SteadyRate> steady_rate(const std::vector<SteadyPart>& runs, const channel::TimeScales& scales,
                                      bool feedback);

}  // namespace lrpcsim::app
