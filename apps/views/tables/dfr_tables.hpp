#pragma once

#include "apps/formats/json.hpp"
#include "apps/views/tables/table.hpp"

// Failure rates and bounds, for people and for spreadsheets.
namespace lrpcsim::app {

// "Z/4, m = 21, n = 20, k = 8, lambda = 2", from a document with `ring` and `parameters`.
std::string code_line(const Json& document);
// 2^logarithm in decimal, however small it is; "-" for null.
std::string format_power_of_two(const Json& logarithm);

std::string dfr_heading(const Json& results);
Table dfr_table(const Json& results);
std::string dfr_csv(const Json& results);

}  // namespace lrpcsim::app
