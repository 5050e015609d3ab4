#pragma once

#include "apps/study/advice/remedies.hpp"
#include "apps/study/results/results.hpp"

namespace lrpcsim::app {

// One record of the log in plain words, a heading and then a paragraph to a line. They are not yet
// escaped for any medium.
std::vector<std::string> story_of(const LogRecord& record, const EntryResult& entry,
                                  const std::optional<Remedies>& remedies);

// Breaks its paragraphs at spaces to fit so many columns, or with 0 the usual width, and sets their later lines a
// little further in.
std::vector<std::string> wrapped_story(const std::vector<std::string>& story, std::size_t columns);

}  // namespace lrpcsim::app
