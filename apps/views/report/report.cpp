#include "apps/views/report/report.hpp"

#include <fmt/format.h>

#include "apps/text/input_error.hpp"
#include "apps/views/report/page.hpp"

namespace lrpcsim::app {

void write_report(const SavedStudy& study) {
    try {
        const bool is_dfr = study.study.at("command") == "dfr";
        Page page(study.paths, is_dfr ? "Decoding failure rate" : study.results.at("name").get<std::string>());
        is_dfr ? add_dfr_sections(page, study) : add_run_sections(page, study);
        page.write(fmt::format("Results of lrpcsim {}. Intervals are at 95%.",
                               study.results.at("program_version").get<std::string>()));
    } catch (const Json::exception& error) {
        throw InputError(fmt::format("{}: the results are not whole ({}); run the study again",
                                     study.paths.results().string(), error.what()));
    }
}

}  // namespace lrpcsim::app
