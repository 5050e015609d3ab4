#pragma once

#include "channel/planning/plan.hpp"

// What every kind of plan does once it has chosen its links. Vectors have an entry for each link.
namespace lrpcsim::channel {

using LinkLists = std::vector<std::vector<std::size_t>>;

// The used links, each after those that feed it. `inputs` loses the connections that would close a cycle.
std::vector<std::size_t> feeding_order(const std::vector<bool>& used, LinkLists& inputs);

// Fills in all but the rates and the streams. `drivers` are the inputs that earn credit; `mixed` may hold more.
Plan connect(const Network& network, const std::vector<Link>& links, std::vector<LinkPlan> link_plans,
             const std::vector<std::size_t>& order, const LinkLists& drivers, const LinkLists& mixed);

// The flows of several sources may feed each other in a ring. Each input then earns credit, or the last packets of a
// generation would seldom get round. Every loop has a way in, so less comes back than went out, and it falls silent.
void close_loops(Plan& plan, const LinkLists& mixed);

}  // namespace lrpcsim::channel
