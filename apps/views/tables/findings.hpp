#pragma once

#include "apps/study/results/crossover.hpp"

namespace lrpcsim::app {

// How a scheme stands to a rival along one curve of a sweep. It reads: scheme, verb, rival, tail.
struct Finding {
    std::string scheme, verb, rival, tail;
    Json others;  // the values of the other swept keys
};

struct MergedFinding {
    std::string scheme, verb;
    std::vector<std::string> rivals;
    std::string tail;
    std::string where;  // "With ring.s = 2 or 4", "With every ring.s", or empty if no other key is swept
};

// Says each thing once: for all the curves on which it holds, and then for all the rivals of which that is so.
// What holds on the most curves comes first.
std::vector<MergedFinding> merged(const std::vector<Finding>& findings, const Curves& curves);

}  // namespace lrpcsim::app
