#include "apps/views/tables/dfr_tables.hpp"

#include <cmath>

#include <fmt/format.h>

#include "apps/scenario/section.hpp"

namespace lrpcsim::app {
namespace {

std::string rate(const Json& value) {
    return value == 0 ? "0" : fmt::format("{:.2e}", value.get<double>());
}

Json at_or_null(const Json& point, const std::string& pointer) {
    const Json::json_pointer at(pointer);
    return point.contains(at) ? point.at(at) : Json();
}

}  // namespace

std::string code_line(const Json& document) {
    std::string line = document.at("ring");
    for (const char* key : {"m", "n", "k", "lambda"}) {
        if (document.at("parameters").contains(key))
            line += fmt::format(", {} = {}", key, plain_text(document.at("parameters").at(key)));
    }
    return line;
}

std::string format_power_of_two(const Json& logarithm) {
    if (logarithm.is_null()) return "-";
    const double decimal = logarithm.get<double>() * std::log10(2.0);
    double exponent = std::floor(decimal);
    if (std::pow(10, decimal - exponent) >= 9.995) ++exponent;
    return fmt::format("{:.2f}e{:+03.0f}", std::pow(10, decimal - exponent), exponent);
}

std::string dfr_heading(const Json& results) {
    return fmt::format("{} over {}, decoder {}{}{}", plain_text(results.at("scheme")), code_line(results),
                       plain_text(results.at("decoder")),
                       results.at("interleave") == 1 ? "" : ", interleave " + plain_text(results.at("interleave")),
                       results.value("base_ring_property", true) ? "" : ", 1 not in F");
}

// The paper's bound is for its own decoder on one word.
Table dfr_table(const Json& results) {
    const bool is_lrpc = results.at("scheme") == "lrpc";
    const bool has_bound = is_lrpc && results.at("interleave") == 1;
    Table table{{"t", "profile", "trials", "failures", "wrong", "rate", "95% interval"}};
    if (has_bound) table.heading.emplace_back(results.at("decoder") == "basic" ? "bound" : "bound of basic");
    if (is_lrpc) table.heading.insert(table.heading.end(), {"product", "syndrome", "intersection"});
    for (const Json& point : results.at("results")) {
        const Json& interval = point.at("failure_rate_interval");
        std::vector<std::string>& row = table.rows.emplace_back();
        for (const char* key : {"t", "profile", "trials", "failures", "wrong"})
            row.push_back(plain_text(point.at(key)));
        row.insert(row.end(), {rate(point.at("failure_rate")), rate(interval.at(0)) + " to " + rate(interval.at(1))});
        if (has_bound) row.push_back(format_power_of_two(at_or_null(point, "/bounds/log2/total")));
        if (is_lrpc)
            row.insert(row.end(), {plain_text(point.at("product")), plain_text(point.at("syndrome")),
                                   plain_text(point.at("intersection"))});
    }
    return table;
}

std::string dfr_csv(const Json& results) {
    Table table{{"t", "profile", "trials", "failures", "wrong", "product", "syndrome", "intersection", "failure_rate"}};
    std::vector<std::string> pointers;
    for (const std::string& key : table.heading) pointers.push_back("/" + key);
    table.heading.insert(table.heading.end(), {"failure_rate_low", "failure_rate_high", "bound"});
    pointers.insert(pointers.end(), {"/failure_rate_interval/0", "/failure_rate_interval/1", "/bounds/total"});
    for (const Json& point : results.at("results")) {
        std::vector<std::string>& row = table.rows.emplace_back();
        for (const std::string& pointer : pointers)
            row.push_back(at_or_null(point, pointer).is_null() ? "" : plain_text(at_or_null(point, pointer)));
    }
    return table.csv();
}

}  // namespace lrpcsim::app
