#pragma once

#include "channel/lattice/listener_tasks.hpp"
#include "channel/network/network.hpp"

namespace lrpcsim::channel {

// The tasks of those listeners of `turn` whose links are `used`. A team with at least as many listeners as there are
// transmitters recovers every packet from any independent combinations, so its tasks require no unit coefficients.
std::vector<ListenerTask> listener_tasks_in(const Network& network, const std::vector<bool>& used, const Turn& turn);

}  // namespace lrpcsim::channel
