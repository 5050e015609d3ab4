#pragma once

#include "apps/study/advice/replay.hpp"

namespace lrpcsim::app {

// A page that plays a generation, with all that it needs inside. `stories` are by node, for each of the deciders.
std::string player_page(const WatchedGeneration& watched,
                        const std::map<std::size_t, std::vector<std::string>>& stories);

}  // namespace lrpcsim::app
