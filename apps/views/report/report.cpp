#include "apps/views/report/report.hpp"

#include <fmt/format.h>

#include "apps/views/report/page.hpp"

namespace lrpcsim::app {

void write_report(const SavedStudy& study, const Scenario* scenario) {
    const bool is_dfr = study.command == "dfr";
    Page page(study.paths, is_dfr ? "Decoding failure rate" : study.results.name);
    is_dfr ? add_dfr_sections(page, study.failures) : add_run_sections(page, study, scenario);
    page.write(fmt::format("Results of lrpcsim {}. Intervals are at 95%.", study.program_version));
}

}  // namespace lrpcsim::app
