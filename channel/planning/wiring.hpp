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

}  // namespace lrpcsim::channel
