#pragma once

#include "apps/cli/command.hpp"
#include "apps/scenario/document.hpp"
#include "apps/study/runs/failure_study.hpp"

// What `run`, `inspect` and `dfr` do for their arguments, apart from signals and printing.
namespace lrpcsim::app {

Results lead_run(const Arguments& arguments, const Document& document, Workers& workers, const Progress& progress);

// What `inspect --generation N` would write for --html, or else print for --json.
std::string watch_for(const Arguments& arguments, bool wants_page);

// Called often while `dfr` runs, so that it can show study.results(); and once more, with `stopped`, on Ctrl-C.
using FailureWatcher = std::function<void(const FailureStudy& study, bool stopped)>;
FailureResults lead_dfr(const Arguments& arguments, Workers& workers, const FailureWatcher& on_tick);

}  // namespace lrpcsim::app
