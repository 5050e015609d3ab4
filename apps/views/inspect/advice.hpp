#pragma once

#include "apps/study/advice/remedies.hpp"
#include "apps/views/inspect/case_facts.hpp"

namespace lrpcsim::app {

struct Advice {
    std::string heading;
    std::vector<std::string> items;
};

// The remedies that worked, in words.
Advice advice_for(const CaseFacts& facts, const Remedies& remedies);
// What to do about a generation that lost packets to a full queue, as the end of a sentence.
std::string full_queue_advice(const CaseFacts& facts);

}  // namespace lrpcsim::app
