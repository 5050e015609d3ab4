#pragma once

#include "apps/cli/live/live_setup.hpp"

namespace lrpcsim::app {

// Joins what the nodes left in the folder into decoding.jsonl and a results document.
Json gather_live_results(const LiveSetup& setup, const StudyPaths& paths, const std::set<std::string>& warnings);

}  // namespace lrpcsim::app
