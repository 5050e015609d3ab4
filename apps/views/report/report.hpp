#pragma once

#include "apps/scenario/scenario.hpp"
#include "apps/study/folder/folder.hpp"

namespace lrpcsim::app {

// Writes report.html, which needs no other file and no network, and each of its charts under charts/.
// A caller that has just run the study may pass its `scenario`, which is then not read again.
void write_report(const SavedStudy& study, const Scenario* scenario = nullptr);

}  // namespace lrpcsim::app
