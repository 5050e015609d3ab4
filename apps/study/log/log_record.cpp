#include "apps/study/log/log_record.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "apps/formats/fields.hpp"
#include "apps/study/log/log_line.hpp"
#include "apps/text/input_error.hpp"

namespace lrpcsim::app {

template <class Io>
void fields(Io& io, LogRecord::Attempt& x) {
    io("decoder", x.decoder);
    io("result", x.result);
    io.if_set("stripe", x.stripe);
    io.if_set("syndrome_rank", x.syndrome_rank);
    io.if_set("expansions", x.expansions);
    io.if_set("support_rank", x.support_rank);
    io.if_set("location_rank", x.location_rank);
    io.if_set("spare_checks", x.spare_checks);
    io.if_set("evidence_bits", x.evidence_bits);
}

template <class Io>
void fields(Io& io, LogRecord::Injection& x) {
    io("time_s", x.time_s);
    io("from", x.from);
    io("to", x.to);
    io("by", x.by);
    io("error", x.error);
    io.if_set("slot", x.slot);
    io.if_set("senders", x.senders);
    io.if_set("combination", x.combination);
    io.if_set("effective_snr_db", x.effective_snr_db);
}

template <class Io>
void fields(Io& io, LogRecord::QueueDrop& x) {
    io("from", x.from);
    io("to", x.to);
    io("packets", x.packets);
}

template <class Io>
void fields(Io& io, LogRecord& x) {
    io("entry", x.entry);
    io("scheme", x.scheme);
    io("point", x.point);
    io("replication", x.replication);
    io("generation", x.generation);
    io("sink", x.sink);
    io("outcome", x.outcome);
    io.if_set("is_relay", x.is_relay);
    io.if_set("stopped_at", x.stopped_at);
    io("packets", x.packets);
    io("erasures", x.erasures);
    io("deviations", x.deviations);
    io.if_set("own_rows", x.own_rows);
    io.if_set("on_time", x.on_time);
    io.if_set("suspect_packets", x.suspect_packets);
    io.if_set("reason", x.reason);
    io.if_set("decoder", x.decoder);
    io.if_set("untested", x.untested);
    io.if_set("attempts", x.attempts);
    io.if_set("restarts", x.restarts);
    io.if_set("inner_at_sink", x.inner_at_sink);
    io.if_set("inner_upstream", x.inner_upstream);
    io.if_set("time_s", x.time_s);
    io.if_set("started_s", x.started_s);
    io("error_profile", x.error_profile);
    io("injected", x.injected);
    io.if_set("injections", x.injections);
    io.if_set("queue_drops", x.queue_drops);
    io.if_set("broken_condition", x.broken_condition);
    io.if_set("stripe", x.stripe);
    io.if_set("stripe_rank", x.stripe_rank);
}

LogRecord parse_record(std::string_view line, const std::string& place) {
    const Json json = parse_json(line, place);
    try {
        if (json.at("version") > log_version) throw InputError(place + ": a newer lrpcsim wrote this log; use that");
        auto record = read_fields<LogRecord>(json);
        record.text = line;
        return record;
    } catch (const Json::exception& error) {
        throw InputError(
            fmt::format("{}: this is not a line of the study's log ({}); run the study again", place, error.what()));
    }
}

bool do_conditions_matter(const LogRecord& record) {
    return record.attempts.empty() || std::ranges::any_of(record.attempts, [](const LogRecord::Attempt& attempt) {
               return !decoder_traits(attempt.decoder).finds_locations &&
                      attempt.result != name(Failure::too_many_erasures);
           });
}

std::string cause_of(const LogRecord& record) {
    std::string cause = record.outcome == "failed" ? record.reason
                        : record.decoder.empty()   ? ""
                                                   : "by " + record.decoder + (record.untested ? ", untested" : "");
    if (record.outcome == "corrupted") cause = cause.empty() ? "damage went unnoticed" : "wrong codeword " + cause;
    if (failed_at_a_queue(record)) cause += ", full queue";
    return record.broken_condition && do_conditions_matter(record)
               ? cause + ", " + *record.broken_condition + " condition"
               : cause;
}

std::string profile_text(const LogRecord& record) {
    if (!record.error_profile) return "unknown";
    RankProfile profile = *record.error_profile;
    while (profile.size() > 2 && profile.back() == 0) profile.pop_back();
    return fmt::format("[{}]", fmt::join(profile, ", "));
}

}  // namespace lrpcsim::app
