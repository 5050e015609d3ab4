#pragma once

#include "channel/radio/access.hpp"
#include "channel/runtime/simulator.hpp"

namespace lrpcsim::channel {

// Gives the simulator the media that its network has: the radio channel, and one for each receiver with `superpose`.
// `access` must outlive the simulator.
void add_media(Simulator& simulator, const RadioAccess& access);

}  // namespace lrpcsim::channel
