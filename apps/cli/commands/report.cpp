#include "apps/views/report/report.hpp"

#include "apps/cli/command.hpp"
#include "apps/text/console.hpp"
#include "apps/text/text.hpp"

namespace lrpcsim::app {
namespace {

void run_report(const Arguments& arguments) {
    const SavedStudy study = open_study(arguments.operand);
    write_report(study);
    print(printable(study.paths.report().string()) + "\n");
}

}  // namespace

Command report_command() {
    return {"report", "DIR", "Write a study's report.html and charts again.", {"lrpcsim report study"}, {}, run_report};
}

}  // namespace lrpcsim::app
