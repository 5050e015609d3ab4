#pragma once

#include <memory>

#include "channel/session/session.hpp"
#include "channel/simulation/truth.hpp"

// Running a session on recipes in place of payloads, with the same results. docs/performance.md explains why.
namespace lrpcsim::channel {

// Whether the scheme and every link allow it, and it is likely to save time.
bool is_worth_tracing(const Session& session);

// Takes recipes, and hands real packets to a collector of the scheme: their first columns for as long as the rest
// cannot change its verdict, and else all of them.
std::unique_ptr<Collector> traced_collector(const Scheme& scheme, Truth& truth, bool eager);

}  // namespace lrpcsim::channel
