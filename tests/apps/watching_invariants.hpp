#pragma once

#include "apps/scenario/scenario.hpp"

namespace lrpcsim::app {

// Watches some generations of the entry, and holds what it sees against the log of a run that nobody watched.
void expect_watching_agrees_with_the_log(const Entry& entry);

}  // namespace lrpcsim::app
