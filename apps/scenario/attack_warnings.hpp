#pragma once

#include "apps/scenario/entry.hpp"

namespace lrpcsim::app {

// Sets `guard_is_proof` if the entry's outer code and guard prove that no attacker of its network can get wrong data
// accepted, and otherwise adds a warning that says why not.
void warn_of_attacks(Entry& entry, const channel::Session& session);

}  // namespace lrpcsim::app
