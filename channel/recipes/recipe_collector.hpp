#pragma once

#include <memory>

#include "channel/recipes/truth.hpp"
#include "channel/session/session.hpp"

// Running a session on recipes in place of payloads, with the same results. docs/performance.md explains why.
namespace lrpcsim::channel {

// Whether the scheme and every link allow it, and it is likely to save time.
bool recipes_pay(const Session& session);

// A collector that takes recipes (see Truth), and feeds the scheme's own collector with real packets. The packets have
// only their first columns while the rest cannot change the verdict, and otherwise all columns.
std::unique_ptr<Collector> recipe_collector(const Scheme& scheme, Truth& truth, bool eager);

}  // namespace lrpcsim::channel
