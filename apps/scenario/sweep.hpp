#pragma once

#include "apps/scenario/section.hpp"

namespace lrpcsim::app {

// The grid of a sweep: for each point, the swept keys with their values. The last key changes fastest.
// With no keys there is one point.
std::vector<Json> sweep_points(const std::vector<Setting>& axes);

// "links.loss = 0.01, code.k = 8"
std::string point_text(const Json& point);
// A swept value on a number line: "10Mbps" and "2%" have a place there too.
std::optional<double> numeric_value(const Json& value);

}  // namespace lrpcsim::app
