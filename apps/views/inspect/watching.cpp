#include "apps/views/inspect/watching.hpp"

#include "apps/formats/steps.hpp"
#include "apps/text/console.hpp"
#include "apps/text/text.hpp"
#include "apps/views/inspect/player_page.hpp"
#include "apps/views/inspect/steps_text.hpp"
#include "apps/views/inspect/story.hpp"
#include "apps/views/inspect/transmissions.hpp"

namespace lrpcsim::app {

Watching::Watching(const SavedStudy& study, std::vector<LogRecord> records,
                   const std::function<void(double share)>& on_progress)
    : study_(study), records_(std::move(records)), replay_(study), watched_(replay_.watch(records_, on_progress)) {}

std::string Watching::page() {
    std::map<std::size_t, std::vector<std::string>> stories;
    for (const auto& [node, decider] : watched_.deciders) stories[node] = story(decider.record);
    return player_page(watched_, stories);
}

Json Watching::json(bool with_packets, bool with_steps) const {
    Json document{{"records", Json::array()}};
    for (const LogRecord& record : records_) {
        Json& line = document["records"].emplace_back(Json::parse(record.text));
        const WatchedGeneration::Decider& decider = decider_of(record);
        if (with_steps && !decider.tries.empty())
            add_steps(line, *watched_.scheme->code(), decider.tries.back().recorded, &decider.known.sent);
    }
    if (with_packets) document["transmissions"] = transmissions_json(watched_);
    return document;
}

std::string Watching::text(bool with_packets, bool with_steps) {
    std::string text;
    const auto add = [&](const std::vector<std::string>& lines) {
        if (!text.empty()) text += "\n";
        for (const std::string& line : lines) text += printable(line) + "\n";
    };
    for (const LogRecord& record : records_) {
        add(wrapped_story(story(record), terminal_width()));
        if (with_steps) add(steps_lines(watched_, decider_of(record)));
    }
    return with_packets ? text + "\n" + transmission_table(watched_).text_within(terminal_width()) : text;
}

const WatchedGeneration::Decider& Watching::decider_of(const LogRecord& record) const {
    return std::ranges::find(watched_.deciders, record.sink, [](const auto& one) { return one.second.record.sink; })
        ->second;
}

const std::vector<std::string>& Watching::story(const LogRecord& record) {
    std::vector<std::string>& lines = stories_[record.sink];
    if (lines.empty()) {
        const bool wants_advice = record.was_missed() && !record.stopped_at;
        lines =
            story_of(record, study_.results.entries.at(record.entry),
                     wants_advice ? std::optional(replay_.remedies(record, decider_of(record).known)) : std::nullopt);
    }
    return lines;
}

}  // namespace lrpcsim::app
