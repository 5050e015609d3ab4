#pragma once

#include "apps/views/inspect/case_facts.hpp"

namespace lrpcsim::app {

// What would have helped a generation that was not delivered, a sentence for each change.
std::vector<std::string> advice_for(const CaseFacts& facts);

}  // namespace lrpcsim::app
