#include "apps/views/tables/crossover_lines.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "apps/scenario/sweep.hpp"
#include "apps/text/text.hpp"
#include "apps/text/units.hpp"
#include "apps/views/tables/findings.hpp"

namespace lrpcsim::app {
namespace {

// Empty where the two ends say all that there is to say.
std::string estimate_text(const std::string& key, const Crossover::Change& change) {
    if (is_ring_key(key)) return "";
    const double start = numeric_value(change.between[0]).value_or(0),
                 end = numeric_value(change.between[1]).value_or(0);
    if (is_count(key, change.between[0]) && is_count(key, change.between[1])) {
        if (end - start <= 2) return "";
        return fmt::format(", near {:.0f}", std::clamp(std::round(change.estimate), start + 1, end - 1));
    }
    // In the unit that the user wrote.
    const std::string last = plain_text(change.between[1]);
    const NumberAndUnit written = split_unit(last);
    const double scale = written.unit.empty() || end == 0 ? 1 : parse_number(written.number) / end;
    return fmt::format(", near {:g}{}", std::stod(fmt::format("{:.3g}", change.estimate * scale)), written.unit);
}

Finding finding_of(const Crossover& crossover) {
    Finding finding{crossover.scheme, "", crossover.rival, "", crossover.point};
    if (crossover.changes.empty()) {
        const std::optional<bool>& ahead = crossover.ahead_at_first;
        finding.verb = !ahead ? "is level with" : *ahead ? "is never behind" : "is never ahead of";
        finding.tail = " over the whole sweep";
        return finding;
    }
    finding.verb = crossover.changes.front().overtakes ? "overtakes" : "falls behind";
    for (const Crossover::Change& change : crossover.changes) {
        finding.tail += finding.tail.empty()
                            ? " between " + crossover.key + " = "
                            : fmt::format("; and is {} again between ", change.overtakes ? "ahead" : "behind");
        finding.tail += fmt::format("{} and {}{}{}", plain_text(change.between[0]), plain_text(change.between[1]),
                                    estimate_text(crossover.key, change),
                                    change.intervals_overlap ? " (the intervals overlap)" : "");
    }
    return finding;
}

}  // namespace

std::vector<std::string> crossover_lines(const Results& results) {
    std::vector<Finding> findings;
    for (const Crossover& crossover : results.crossovers) findings.push_back(finding_of(crossover));
    std::vector<std::string> lines;
    for (MergedFinding& one : merged(findings, curves_of(results.entries))) {
        for (std::string& rival : one.rivals) {
            if (one.rivals.size() > 1 && rival.find(',') != std::string::npos) rival = in_quotes(rival);
        }
        lines.push_back(fmt::format("{}{} {} {}{}.", one.where.empty() ? "" : one.where + ": ", one.scheme, one.verb,
                                    listed(one.rivals), one.tail));
    }
    return lines;
}

}  // namespace lrpcsim::app
