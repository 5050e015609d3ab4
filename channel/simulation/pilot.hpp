#pragma once

#include <functional>

#include "channel/session/session.hpp"

namespace lrpcsim::channel {

using SessionWith = std::function<Session(const Tactics&)>;

// Whether other tactics than the default ones could matter.
bool needs_a_pilot(const Session& session);
// The tactics that deliver the most in a short run. Only those that change the plan are tried.
Tactics best_tactics(const SessionWith& session_with);

}  // namespace lrpcsim::channel
