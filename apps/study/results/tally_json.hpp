#pragma once

#include "apps/text/json.hpp"
#include "channel/observers/tally.hpp"

namespace lrpcsim::app {

// Converts a tally to JSON and back without loss, for messages between processes and for the journal.
Json tally_json(const channel::Tally& tally);
channel::Tally tally_from(const Json& json);

}  // namespace lrpcsim::app
