#include "apps/study/log_reader.hpp"

#include <fmt/format.h>

#include "apps/study/log_line.hpp"
#include "apps/text/input_error.hpp"
#include "apps/text/line_reader.hpp"

namespace lrpcsim::app {
namespace {

// Parsing is most of the time, and a line that plainly cannot match need not be parsed.
bool plainly_differs(std::string_view line, std::string_view key, const std::string& wanted) {
    const std::size_t at = line.find(key);
    return at != std::string_view::npos && line[at + key.size()] != ' ' &&
           !line.substr(at + key.size()).starts_with(wanted);
}

}  // namespace

bool LogFilter::matches(const Json& record) const {
    const auto agrees = [&](const char* key, const auto& wanted) {
        return !wanted || (record.contains(key) && record[key] == *wanted);
    };
    return agrees("scheme", scheme) && agrees("sink", sink) && agrees("outcome", outcome) && agrees("reason", reason) &&
           agrees("generation", generation) && agrees("replication", replication) &&
           (entries.empty() || entries.at(record.at("entry"))) &&
           !(skip_delivered && record.at("outcome") == "delivered");
}

void read_log(const SavedStudy& study, const LogFilter& filter,
              const std::function<bool(const Json&, std::string_view)>& visit) {
    if (study.study.value("log", "none") == "none") return;
    const std::string generation = filter.generation ? std::to_string(*filter.generation) : "";
    const std::string outcome = filter.outcome ? '"' + *filter.outcome : "";
    LineReader log(study.paths.log());
    while (const auto line = log.next()) {
        if (line->ends_with('}') &&
            (plainly_differs(*line, R"(,"generation":)", generation) ||
             plainly_differs(*line, R"(,"outcome":)", outcome) ||
             (filter.skip_delivered && line->find(R"(,"outcome":"delivered")") != std::string_view::npos))) {
            continue;
        }
        const Json record = parse_json(*line, log.place());
        try {
            if (record.at("version") > log_version)
                throw InputError(log.place() + ": a newer lrpcsim wrote this log; use that");
            if (filter.matches(record) && !visit(record, *line)) return;
        } catch (const Json::exception& error) {
            throw InputError(fmt::format("{}: this is not a line of the study's log ({}); run the study again",
                                         log.place(), error.what()));
        }
    }
}

std::string cause_of(const Json& record) {
    const Json& outcome = record.at("outcome");
    std::string cause = outcome == "failed"          ? record.at("reason").get<std::string>()
                        : record.contains("decoder") ? "by " + record["decoder"].get<std::string>()
                                                     : "";
    if (outcome == "corrupted") cause = cause.empty() ? "damage went unnoticed" : "wrong codeword " + cause;
    if (const Json broken = record.value("broken_condition", Json()); !broken.is_null())
        cause += ", " + broken.get<std::string>() + " condition";
    return cause;
}

std::string profile_text(const Json& record) {
    if (record.at("error_profile").is_null()) return "unknown";
    std::vector<std::size_t> profile = record["error_profile"];
    while (profile.size() > 2 && profile.back() == 0) profile.pop_back();
    return fmt::format("[{}]", fmt::join(profile, ", "));
}

}  // namespace lrpcsim::app
