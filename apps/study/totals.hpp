#pragma once

#include "apps/scenario/scenario.hpp"
#include "apps/study/results.hpp"

namespace lrpcsim::app {

// The replications of one entry. They are added in order, since sums of doubles depend on it.
struct EntryTotal {
    channel::Tally tally;
    std::vector<RatioSample> delivered;  // generations a sink, and seconds, in each replication
    std::vector<FileResult> files;       // what became of --input at each sink, in the first

    void add(const channel::Tally& replication);
};

// All but the timing.
Results results_of(const Scenario& scenario, const std::vector<EntryTotal>& totals);

}  // namespace lrpcsim::app
