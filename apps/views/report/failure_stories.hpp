#pragma once

#include "apps/study/advice/replay.hpp"
#include "apps/views/report/page.hpp"

namespace lrpcsim::app {

// Tells the stories of the first of these failures, of different entries where it can. Each gets a page that plays it,
// if the run is quickly repeated so far, and otherwise the command that makes one.
void add_failure_stories(Page& page, const SavedStudy& study, const std::vector<LogRecord>& failures,
                         const Scenario* scenario);

}  // namespace lrpcsim::app
