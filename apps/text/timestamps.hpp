#pragma once

#include <optional>
#include <string_view>

// Times that are written with colons or as dates. Each function gives nothing unless the whole text has its form.
// Seconds are long doubles, because a double cannot hold a date to the microsecond.
namespace lrpcsim::app {

// In seconds: "10:00:01.5", "01:30.5", and Python's timedeltas, such as "0 days 00:00:00.02" and "P0DT0H0M1S".
// "01:30" is none, as it may count hours or minutes.
std::optional<long double> parse_clock(std::string_view text);

// In seconds since 1970: a date with the year first, and any time of day, as in "2025-03-01T10:00:00.5+01:00",
// "2025/03/01 10:00" or "2025.03.01_10.00.00"; or only the digits of both, as in "20250301100000".
std::optional<long double> parse_date(std::string_view text);

// If the number, as a count since 1970, lies between 2001 and 2096: its unit, which is "s", "ms", "us" or "ns".
std::optional<std::string_view> epoch_unit(long double number);

}  // namespace lrpcsim::app
