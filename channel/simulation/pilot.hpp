#pragma once

#include <functional>

#include "channel/session/session.hpp"

namespace lrpcsim::channel {

// The tactics that deliver the most in a short run. Only those that change the plan are tried.
Tactics best_tactics(const std::function<Session(const Tactics&)>& session_with);

}  // namespace lrpcsim::channel
