#pragma once

#include "apps/scenario/scenario.hpp"
#include "channel/observers/record.hpp"

namespace lrpcsim::app {

inline constexpr int log_version = 1;

// Writes the lines of decoding.jsonl for one run. There may be millions, so it builds no JSON values.
class LogFormatter {
  public:
    LogFormatter(const Entry& entry, std::size_t entry_index, std::size_t replication);
    // With its line end.
    std::string line(const channel::Record& record) const;

  private:
    const channel::Network& network_;
    std::string start_;
    std::vector<std::string> node_names_;
};

}  // namespace lrpcsim::app
