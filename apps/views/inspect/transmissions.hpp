#pragma once

#include "apps/study/advice/watcher.hpp"
#include "apps/views/tables/table.hpp"

// The transmissions of a generation, for people and for programs.
namespace lrpcsim::app {

Table transmission_table(const WatchedGeneration& watched);
// docs/watching.md lists the keys.
Json transmissions_json(const WatchedGeneration& watched);
// In the JSON trace-event format that Perfetto opens: a track for each link, and one for each sink's tries.
Json trace_json(const WatchedGeneration& watched);

}  // namespace lrpcsim::app
