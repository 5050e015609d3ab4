#pragma once

#include <set>

#include "apps/scenario/document.hpp"
#include "channel/network/network.hpp"

namespace lrpcsim::app {

// Reads [air], and checks the radio links against it.
void read_air(const Document& document, channel::Network& network, std::set<std::string>& notes);

}  // namespace lrpcsim::app
