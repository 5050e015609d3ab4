#pragma once

#include <functional>

#include "channel/observers/tally.hpp"
#include "channel/recipes/simulated_payloads.hpp"
#include "channel/session/content.hpp"

namespace lrpcsim::channel {

// Runs a session in virtual time, until the network is empty: its protocol on the Simulator, with the network's media
// and attackers, and a Scorer. Throws ParameterError if the run passes longest_run.
//
// `events` holds the caller's observers. They get the runtime's events, the protocol's, and the Scorer's records.
Tally simulate_observed(const Session& session, const Content& content, EventStream events,
                        Payloads payloads = Payloads::where_needed);

// The same with an observer of the records alone.
using OnRecord = std::function<void(const Record&)>;
Tally simulate(const Session& session, const Content& content, const OnRecord& on_record = {},
               Payloads payloads = Payloads::where_needed);

}  // namespace lrpcsim::channel
