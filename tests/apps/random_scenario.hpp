#pragma once

#include <cstdint>
#include <string>

namespace lrpcsim::app {

// A small scenario in TOML that mixes features by chance. A few such mixtures are ones that the program refuses.
// Every new feature joins it, so that tests/apps/invariants_test.cpp tries it beside all the others.
std::string random_scenario(std::uint64_t seed);

}  // namespace lrpcsim::app
