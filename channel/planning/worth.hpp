#pragma once

#include "channel/planning/plan.hpp"

namespace lrpcsim::channel {

// A rough goodput for a plan of mixed packets, in bits of whole packets. It only has to rank plans.
double mixing_worth_bps(const Terrain& terrain, const Plan& plan, double cut_bps, const Tolerance& tolerance);

}  // namespace lrpcsim::channel
