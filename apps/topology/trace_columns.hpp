#pragma once

#include <optional>

#include "apps/topology/table_sample.hpp"

namespace lrpcsim::app {

struct TraceColumn {
    std::string name;  // as it is written
    std::string key;   // "time", a link's key, or empty if it is ignored
    std::string unit;  // from the name

    // It goes with another column's clock times.
    bool is_the_date() const { return key.empty() && lowercase(name) == "date"; }
};

struct TraceLayout {
    std::vector<TraceColumn> columns;  // one is the time, and at least one more has a key
    char separator;                    // of the rows
    TextLine body;                     // everything after the header
};

// Finds the header of a trace's table, below any titles or in a comment, and notes what it ignores. Gives nothing if no
// line names a time and a value.
std::optional<TraceLayout> find_trace_layout(std::string_view text, const TableSample& sample,
                                             Diagnostics& diagnostics);

}  // namespace lrpcsim::app
