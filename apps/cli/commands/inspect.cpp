#include <set>
#include <utility>

#include <fmt/format.h>

#include "apps/cli/shared_options.hpp"
#include "apps/cli/studies.hpp"
#include "apps/scenario/sweep.hpp"
#include "apps/study/advice/replay.hpp"
#include "apps/text/console.hpp"
#include "apps/text/text.hpp"
#include "apps/views/inspect/story.hpp"
#include "apps/views/inspect/transmissions.hpp"
#include "apps/views/inspect/watching.hpp"
#include "apps/views/tables/table.hpp"

namespace lrpcsim::app {
namespace {

using Visit = std::function<bool(const LogRecord& record)>;

constexpr std::size_t most_listed = 10;
constexpr std::size_t most_stories = 20;

// A filter that names nothing would look like a study with nothing to tell.
std::optional<std::string> known_name(const Arguments& arguments, const std::string& option,
                                      const std::set<std::string>& names) {
    if (!arguments.has(option)) return {};
    return arguments.choice(option, {names.begin(), names.end()});
}

bool is_at(const Json& point, const std::string& condition) {
    const std::size_t equals = condition.find('=');
    const std::string key = condition.substr(0, equals), wanted = condition.substr(equals + 1);
    if (!point.contains(key)) return false;
    return plain_text(point[key]) == wanted ||
           (numeric_value(wanted) && numeric_value(wanted) == numeric_value(point[key]));
}

LogFilter read_filter(const Arguments& arguments, const std::vector<EntryResult>& entries) {
    std::set<std::string> schemes, sinks;
    std::uint64_t generations = 0, replications = 0;
    LogFilter filter;
    const std::vector<std::string> conditions = arguments.texts("point");
    for (const EntryResult& entry : entries) {
        schemes.insert(entry.scheme);
        for (const EntryResult::AtSink& sink : entry.sinks) sinks.insert(sink.sink);
        for (const EntryResult::AtRelay& relay : entry.relays) sinks.insert(relay.relay);
        replications = std::max<std::uint64_t>(replications, entry.replications);
        generations = std::max(generations, entry.generations / (entry.duration_s ? 1 : entry.replications));
        filter.entries.push_back(std::all_of(conditions.begin(), conditions.end(),
                                             [&](const std::string& one) { return is_at(entry.point, one); }));
    }
    if (std::count(filter.entries.begin(), filter.entries.end(), true) == 0) {
        Arguments::fail("point", fmt::format("no point of the study has that value; the first is \"{}\"",
                                             point_text(entries.at(0).point)));
    }
    filter.scheme = known_name(arguments, "scheme", schemes);
    filter.sink = known_name(arguments, "sink", sinks);
    filter.outcome = arguments.has("failed")
                         ? "failed"
                         : known_name(arguments, "outcome", {"delivered", "corrupted", "failed", "accepted"});
    if (arguments.has("failed") && arguments.has("outcome"))
        Arguments::fail("failed", "it means --outcome failed; give one of them");
    if (arguments.has("reason")) filter.reason = arguments.text("reason");
    if (arguments.has("generation")) filter.generation = arguments.integer("generation", 0, generations - 1, 0);
    if (arguments.has("replication")) filter.replication = arguments.integer("replication", 0, replications - 1, 0);
    return filter;
}

// From the log; or, for one generation that the log left out, from running the study again.
void visit_records(const SavedStudy& study, const LogFilter& filter, const Visit& visit) {
    bool any = false;
    read_log(study, filter, [&](const LogRecord& record) { return any = true, visit(record); });
    if (any || !filter.generation || study.log == "all") return;
    const Replay replay(study);
    const std::vector<EntryResult>& entries = study.results.entries;
    for (std::size_t entry = 0; entry < entries.size(); ++entry) {
        if (!filter.entries[entry] || (filter.scheme && entries[entry].scheme != *filter.scheme)) continue;
        for (std::size_t replication = 0; replication < entries[entry].replications; ++replication) {
            if (filter.replication.value_or(replication) != replication) continue;
            for (const LogRecord& record : replay.generation(entry, replication, *filter.generation)) {
                if (filter.matches(record) && !visit(record)) return;
            }
        }
    }
}

class Summary {
  public:
    void add(const LogRecord& record) { ++counts_[{record.scheme, record.sink, record.outcome, cause_of(record)}]; }

    Json json() const {
        Json rows = Json::array();
        for (const auto& [key, count] : counts_)
            rows.push_back(
                {{"scheme", key[0]}, {"sink", key[1]}, {"outcome", key[2]}, {"cause", key[3]}, {"count", count}});
        return rows;
    }
    std::string text() const {
        Table table{{"scheme", "sink", "outcome", "count", "cause"}};
        for (const auto& [key, count] : counts_)
            table.rows.push_back({key[0], key[1], key[2], std::to_string(count), key[3]});
        return counts_.empty() ? "No line of the log matches.\n" : table.text_within(terminal_width());
    }

  private:
    std::map<std::array<std::string, 4>, std::uint64_t> counts_;
};

std::vector<std::string> export_cases(const Arguments& arguments, const SavedStudy& study,
                                      const std::vector<LogRecord>& records) {
    std::vector<std::string> commands;
    if (!arguments.has("export")) return commands;
    const Replay replay(study);
    commands.reserve(records.size());
    for (const LogRecord& record : records) commands.push_back(replay.export_case(record, arguments.text("export")));
    return commands;
}

void print_json(const Arguments& arguments, const SavedStudy& study, const LogFilter& filter) {
    Summary summary;
    std::vector<LogRecord> first;
    std::string text = R"({"records": [)";
    const char* separator = "\n";
    visit_records(study, filter, [&](const LogRecord& record) {
        summary.add(record);
        if (first.size() < most_stories) first.push_back(record);
        text.append(std::exchange(separator, ",\n")).append(record.text);
        if (text.size() > 1 << 16) print(std::exchange(text, {}));
        return true;
    });
    print(fmt::format("{}\n], \"summary\": {}, \"exports\": {}}}\n", text, json_text(summary.json()),
                      json_text(export_cases(arguments, study, first))));
}

// A story can still be told if the scenario is gone.
std::optional<Remedies> remedies_for(const SavedStudy& study, const LogRecord& record, std::optional<Replay>& replay) {
    if (!record.was_missed() || record.stopped_at) return {};
    try {
        if (!replay) replay.emplace(study);
        return replay->remedies(record);
    } catch (const InputError& error) {
        log_warning(std::string("no remedy could be tried: ") + error.what());
        return {};
    }
}

void print_stories(const Arguments& arguments, const SavedStudy& study, const LogFilter& filter) {
    std::vector<LogRecord> records;
    visit_records(study, filter,
                  [&](const LogRecord& record) { return records.push_back(record), records.size() <= most_stories; });
    const bool has_more = records.size() > most_stories;
    records.resize(std::min(records.size(), most_stories));
    const std::vector<std::string> commands = export_cases(arguments, study, records);
    std::optional<Replay> replay;
    for (std::size_t i = 0; i < records.size(); ++i) {
        const std::optional<Remedies> remedies = remedies_for(study, records[i], replay);
        std::string text = i > 0 ? "\n" : "";
        for (const std::string& line : wrapped_story(
                 story_of(records[i], study.results.entries.at(records[i].entry), remedies), terminal_width()))
            text += printable(line) + "\n";
        print(commands.empty() ? text : text + "  Exported. To repeat it:\n    " + printable(commands[i]) + "\n");
    }
    if (records.empty()) print("No line of the log matches.\n");
    if (has_more) print("\nThere are more; narrow them with --scheme, --sink, --point or --replication.\n");
}

void print_summary(const SavedStudy& study, const LogFilter& filter) {
    Summary summary;
    Table first{{"generation", "scheme", "sink", "point", "replication", "outcome", "error profile", "cause"}};
    // A narrowed view lists its own lines; the whole study's lists failures, and else wrong data.
    std::array<std::vector<LogRecord>, 2> examples;
    visit_records(study, filter, [&](const LogRecord& record) {
        summary.add(record);
        std::vector<LogRecord>& kept = examples.at(record.outcome == "failed" ? 0 : 1);
        if (kept.size() < most_listed && (filter.outcome || record.was_missed())) kept.push_back(record);
        return true;
    });
    for (const LogRecord& record : examples.at(examples[0].empty() ? 1 : 0)) {
        first.rows.push_back({exact_cell(record.generation), record.scheme, record.sink, point_text(record.point),
                              exact_cell(record.replication), record.outcome, profile_text(record), cause_of(record)});
    }
    print(summary.text());
    if (first.rows.empty()) return;
    first.expendable = {"outcome", "error profile", "cause"};
    print_wrapped(fmt::format("\nThe first of them that are {}:\n{}\nAdd --generation {} for the story of one.\n",
                              first.rows[0][5], first.text_within(terminal_width()), first.rows[0][0]));
}

// Only one run can be watched, so these are the matching lines of the first run that has any.
std::vector<LogRecord> records_to_watch(const SavedStudy& study, const LogFilter& filter) {
    std::vector<LogRecord> records;
    visit_records(study, filter, [&](const LogRecord& record) {
        const bool is_same_run =
            records.empty() || (record.entry == records[0].entry && record.replication == records[0].replication);
        if (is_same_run) records.push_back(record);
        return is_same_run;
    });
    if (records.empty())
        Arguments::fail("generation",
                        "no line of the log matches; the source may have skipped it, or another option rules it out");
    const std::vector<EntryResult>& entries = study.results.entries;
    std::size_t runs = 0;
    for (std::size_t i = 0; i < entries.size(); ++i) {
        if (filter.entries[i] && entries[i].scheme == filter.scheme.value_or(entries[i].scheme))
            runs += filter.replication ? 1 : entries[i].replications;
    }
    if (const LogRecord& first = records[0]; runs > 1) {
        log_warning(fmt::format("this is {}{}; choose another run with --scheme, --point or --replication",
                                first.scheme, first.point.empty() ? "" : " with " + point_text(first.point)));
    }
    return records;
}

Json json_of(const Watching& watching, const Arguments& arguments) {
    Json document = watching.json(arguments.has("packets"), arguments.has("steps"));
    Summary summary;
    for (const LogRecord& record : watching.records()) summary.add(record);
    document["summary"] = summary.json();
    return document;
}

void print_watched(const Arguments& arguments, const SavedStudy& study, const LogFilter& filter) {
    for (const char* option : {"html", "trace"}) {
        if (arguments.has(option) && !arguments.text(option).empty() && study.paths.owns(arguments.text(option)))
            Arguments::fail(option, "that would replace a part of the study; give another file");
    }
    if (arguments.has("html") && arguments.has("trace") && arguments.text("html") == arguments.text("trace"))
        Arguments::fail("trace", "--html writes the same file; give another");
    std::optional<LiveDisplay> display(std::in_place);
    Watching watching(study, records_to_watch(study, filter), [&](double share) {
        if (display->is_due())
            display->show_bar(share,
                              fmt::format("repeating the run up to generation {}", filter.generation.value_or(0)));
    });
    display.reset();
    if (arguments.has("html")) write_file(arguments.text("html"), watching.page());
    if (arguments.has("trace")) write_file(arguments.text("trace"), json_text(trace_json(watching.watched())) + "\n");
    const std::vector<std::string> commands = export_cases(arguments, study, watching.records());
    if (arguments.has("json")) {
        Json document = json_of(watching, arguments);
        document["exports"] = commands;
        return print(json_text(document) + "\n");
    }
    print(watching.text(arguments.has("packets"), arguments.has("steps")));
    for (const std::string& command : commands) print("Exported. To repeat it:\n  " + printable(command) + "\n");
}

SavedStudy study_to_inspect(const Arguments& arguments) {
    SavedStudy study = open_study(arguments.operand);
    if (study.command == "dfr")
        throw InputError(arguments.operand + ": a dfr study has no decoding log; open its report.html");
    return study;
}

void run_inspect(const Arguments& arguments) {
    const SavedStudy study = study_to_inspect(arguments);
    const LogFilter filter = read_filter(arguments, study.results.entries);
    if (arguments.has("export") && !filter.generation)
        Arguments::fail("export", "it exports one generation; add --generation N");
    for (const char* option : {"packets", "steps", "html", "trace"}) {
        if (!arguments.has(option)) continue;
        if (!filter.generation) Arguments::fail(option, "it shows one generation; add --generation N");
        return print_watched(arguments, study, filter);
    }
    if (const std::string& log = study.log; log != "all" && !filter.generation) {
        log_warning(
            fmt::format("the study was run with --log {}, so {}; --generation N still tells any story", log,
                        log == "none" ? "there is no log to sum up" : "delivered generations are not counted here"));
    }
    if (arguments.has("json")) return print_json(arguments, study, filter);
    filter.generation ? print_stories(arguments, study, filter) : print_summary(study, filter);
}

}  // namespace

std::string watch_for(const Arguments& arguments, bool wants_page) {
    const SavedStudy study = study_to_inspect(arguments);
    Watching watching(study, records_to_watch(study, read_filter(arguments, study.results.entries)), [](double) {});
    return wants_page ? watching.page() : json_text(json_of(watching, arguments));
}

Command inspect_command() {
    return {"inspect",
            "DIR",
            "Sum up a study's decoding log, or tell the story of one generation.",
            {"lrpcsim inspect study", "lrpcsim inspect study --scheme lrpc --generation 7 --export cases",
             "lrpcsim inspect study --scheme lrpc --generation 7 --packets --steps --html 7.html"},
            {{"generation", "N", "tell this generation's story; they count from 0"},
             {"packets", "", "list its transmissions"},
             {"steps", "", "show the decoders' work on it, beside the truth"},
             {"html", "FILE", "write a page that plays it"},
             {"trace", "FILE", "write its events in the JSON trace format that Perfetto opens"},
             {"failed", "", "only generations that a sink did not accept"},
             {"outcome", "NAME", "only delivered, corrupted or failed ones"},
             {"reason", "NAME", "only failures for this reason"},
             {"scheme", "NAME", "only this scheme"},
             {"sink", "ID", "only this sink, or this relay that decodes"},
             {"point", "KEY=VALUE", "only where the swept key has this value; may be repeated", true},
             {"replication", "N", "only this replication"},
             {"export", "DIR", "write the generation's code and packets there, for `lrpcsim decode`"},
             json_option()},
            run_inspect};
}

}  // namespace lrpcsim::app
