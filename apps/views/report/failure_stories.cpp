#include "apps/views/report/failure_stories.hpp"

#include <fmt/format.h>

#include "apps/text/input_error.hpp"
#include "apps/text/text.hpp"
#include "apps/views/inspect/player_page.hpp"
#include "apps/views/inspect/story.hpp"

namespace lrpcsim::app {
namespace {

constexpr std::size_t stories_in_a_report = 3;
// The pages may repeat so many transmissions, and a hundredth of the study's more, so that they add little to its time.
constexpr double transmissions_for_pages = 10000;

std::vector<const LogRecord*> first_failures(const std::vector<LogRecord>& failures) {
    std::vector<const LogRecord*> chosen;
    for (const bool may_share_an_entry : {false, true}) {
        for (const LogRecord& record : failures) {
            const auto is_like = [&](const LogRecord* other) {
                return other->entry == record.entry && (!may_share_an_entry || other->generation == record.generation);
            };
            if (chosen.size() < stories_in_a_report && std::ranges::none_of(chosen, is_like)) chosen.push_back(&record);
        }
    }
    return chosen;
}

std::string inspect_command_for(const LogRecord& record) {
    std::string command =
        fmt::format("lrpcsim inspect DIR --scheme {} --generation {}", shell_word(record.scheme), record.generation);
    for (const auto& item : record.point.items())
        command += " --point " + shell_word(item.key() + "=" + plain_text(item.value()));
    return command + (record.replication > 0 ? fmt::format(" --replication {}", record.replication) : "");
}

}  // namespace

void add_failure_stories(Page& page, const SavedStudy& study, const std::vector<LogRecord>& failures,
                         const Scenario* scenario) {
    const std::vector<EntryResult>& entries = study.results.entries;
    double allowance = transmissions_for_pages;
    for (const EntryResult& entry : entries) allowance += double(entry.packets_sent) / 100;
    std::optional<Replay> replay;
    for (const LogRecord* record : first_failures(failures)) {
        const EntryResult& entry = entries.at(record->entry);
        page.preformatted(wrapped_story(story_of(*record, entry, {}), 0));
        // Later generations overlap the one that is watched, for as long as its latency.
        const double each = double(entry.packets_sent) / double(entry.generations);
        const double overlap = (record->time_s.value_or(0) - record->started_s.value_or(0)) *
                               double(entry.packets_sent) / entry.simulated_s;
        const double cost = double(record->generation + 1) * each + overlap;
        const std::string file = fmt::format("pages/entry-{}-replication-{}-generation-{}.html", record->entry,
                                             record->replication, record->generation);
        try {
            if (study.command == "run" && cost <= allowance) {
                if (!replay) replay.emplace(study, scenario);
                const WatchedGeneration watched = replay->watch({*record}, [](double) {});
                std::map<std::size_t, std::vector<std::string>> stories;
                for (const auto& [node, decider] : watched.deciders)
                    stories[node] = story_of(decider.record, entry, {});
                write_file(study.paths.root / file, player_page(watched, stories));
                page.link(file, "Play this generation");
                allowance -= cost;
            }
        } catch (const InputError&) {
            // The study does not repeat here, as `inspect` would say. Its story from the log still holds.
            allowance = 0;
        }
        if (study.command == "run")
            page.paragraph(fmt::format(
                "`{}` adds what would have helped; with --html FILE it makes a page that plays the generation.",
                inspect_command_for(*record)));
    }
}

}  // namespace lrpcsim::app
