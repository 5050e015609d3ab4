#pragma once

#include <functional>

#include "apps/study/folder.hpp"

namespace lrpcsim::app {

// Which lines of a log are wanted. An empty field lets all through.
struct LogFilter {
    std::optional<std::string> scheme;
    std::optional<std::string> sink;
    std::optional<std::string> outcome;
    std::optional<std::string> reason;
    std::optional<std::uint64_t> generation;
    std::optional<std::uint64_t> replication;
    std::vector<bool> entries;  // by their place in the results
    bool skip_delivered = false;

    bool matches(const Json& record) const;
};

// Streams the matching lines, with their text, until `visit` returns false. A study without a log has none.
void read_log(const SavedStudy& study, const LogFilter& filter,
              const std::function<bool(const Json& record, std::string_view line)>& visit);

// The reason of a failure, or what else tells one record from another of its outcome.
std::string cause_of(const Json& record);
// "[2, 1]", or "unknown".
std::string profile_text(const Json& record);

}  // namespace lrpcsim::app
