#pragma once

#include <functional>

#include "channel/observers/tally.hpp"
#include "channel/session/content.hpp"
#include "channel/session/session.hpp"

namespace lrpcsim::channel {

// Called for each generation at each sink. It cannot change the run, except to end it by throwing.
using OnRecord = std::function<void(const Record&)>;

// With `where_needed`, a record's message, packets and rows may have only the first columns of the payload.
enum class Payloads { where_needed, all };

// Runs a session in virtual time, until the network is empty. Throws ParameterError if that passes longest_run.
Tally simulate(const Session& session, const Content& content, const OnRecord& on_record = {},
               Payloads payloads = Payloads::where_needed);

}  // namespace lrpcsim::channel
