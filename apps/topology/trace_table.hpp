#pragma once

#include <memory>

#include "apps/topology/trace_columns.hpp"
#include "channel/network/trace.hpp"

namespace lrpcsim::app {

// Reads the rows of a trace's table. Each cell is parsed whole, with its unit, or refused.
std::shared_ptr<const channel::Trace> read_trace_table(const TraceLayout& layout, Diagnostics& diagnostics);

}  // namespace lrpcsim::app
