#pragma once

#include <set>

#include "apps/scenario/document.hpp"
#include "channel/network/network.hpp"

namespace lrpcsim::app {

// Throws InputError if a node has `decode` and cannot decode. A relay with no sink behind it becomes a plain one, and
// gets a note.
void check_decoding_relays(channel::Network& network, const Document& document, std::set<std::string>& notes);

}  // namespace lrpcsim::app
