#include "apps/views/tables/dfr_tables.hpp"

#include <cmath>

#include <fmt/format.h>

namespace lrpcsim::app {
namespace {

std::string rate(double value) {
    return value == 0 ? "0" : fmt::format("{:.2e}", value);
}

std::vector<std::string> count_cells(const FailureResults::Point& point) {
    return {exact_cell(point.t), point.profile, exact_cell(point.trials), exact_cell(point.failures),
            exact_cell(point.wrong)};
}

}  // namespace

std::string code_line(const std::string& ring, const CodeParameters& parameters) {
    return fmt::format("{}, m = {}, n = {}, k = {}{}", ring, parameters.m, parameters.n, parameters.k,
                       parameters.lambda > 0 ? fmt::format(", lambda = {}", parameters.lambda) : "");
}

std::string format_power_of_two(const std::optional<double>& logarithm) {
    if (!logarithm) return "-";
    const double decimal = *logarithm * std::log10(2.0);
    double exponent = std::floor(decimal);
    if (std::pow(10, decimal - exponent) >= 9.995) ++exponent;
    return fmt::format("{:.2f}e{:+03.0f}", std::pow(10, decimal - exponent), exponent);
}

std::string dfr_heading(const FailureResults& results) {
    return fmt::format("{} over {}, decoder {}{}{}{}",
                       results.bounded_degree ? "bounded-degree " + results.scheme : results.scheme,
                       code_line(results.ring, results.parameters), results.decoder,
                       results.interleave == 1 ? "" : fmt::format(", interleave {}", results.interleave),
                       results.shared_support ? " with one support" : "",
                       results.base_ring_property.value_or(true) ? "" : ", 1 not in F");
}

Table dfr_table(const FailureResults& results) {
    const bool has_conditions = results.base_ring_property.has_value();
    const bool has_bound = results.has_bounds();
    Table table{{"t", "profile", "trials", "failures", "wrong", "rate", "95% interval"}};
    if (has_bound)
        table.heading.emplace_back(results.decoder == "basic" || results.decoder == "interleaved" ? "bound"
                                                                                                  : "bound of basic");
    if (has_conditions) table.heading.insert(table.heading.end(), {"product", "syndrome", "intersection"});
    for (const FailureResults::Point& point : results.points) {
        const Interval& interval = point.failure_rate_interval;
        std::vector<std::string>& row = table.rows.emplace_back(count_cells(point));
        row.insert(row.end(), {rate(point.failure_rate), rate(interval[0]) + " to " + rate(interval[1])});
        if (has_bound) row.push_back(format_power_of_two(point.bounds.value_or(Bounds{}).log2.total));
        if (has_conditions)
            row.insert(row.end(),
                       {exact_cell(point.product), exact_cell(point.syndrome), exact_cell(point.intersection)});
    }
    return table;
}

std::string dfr_csv(const FailureResults& results) {
    Table table{{"t", "profile", "trials", "failures", "wrong", "product", "syndrome", "intersection", "failure_rate",
                 "failure_rate_low", "failure_rate_high", "bound"}};
    for (const FailureResults::Point& point : results.points) {
        std::vector<std::string>& row = table.rows.emplace_back(count_cells(point));
        row.insert(row.end(), {exact_cell(point.product), exact_cell(point.syndrome), exact_cell(point.intersection),
                               exact_cell(point.failure_rate), exact_cell(point.failure_rate_interval[0]),
                               exact_cell(point.failure_rate_interval[1]),
                               exact_cell(point.bounds.value_or(Bounds{}).values.total)});
    }
    return table.csv();
}

}  // namespace lrpcsim::app
