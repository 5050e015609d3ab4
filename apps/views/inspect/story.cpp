#include "apps/views/inspect/story.hpp"

#include <fmt/format.h>

#include "apps/scenario/sweep.hpp"
#include "apps/study/log_reader.hpp"
#include "apps/views/inspect/advice.hpp"
#include "apps/views/tables/table.hpp"
#include "lrpcsim/decoding.hpp"

namespace lrpcsim::app {
namespace {

using Lines = std::vector<std::string>;

constexpr std::size_t line_width = 110;

// Breaks at spaces, and sets the later lines a little further in.
void say(Lines& lines, std::size_t indent, std::string_view text) {
    for (std::size_t margin = indent; !text.empty(); margin = indent + 2) {
        std::size_t end = text.size() + margin <= line_width ? text.size() : text.rfind(' ', line_width - margin);
        if (end == std::string_view::npos || end == 0) end = text.size();
        lines.push_back(std::string(margin, ' ').append(text.substr(0, end)));
        text.remove_prefix(std::min(end + 1, text.size()));
    }
}

std::string milliseconds(const Json& seconds) {
    return fmt::format("{:.3f} ms", 1e3 * seconds.get<double>());
}

std::string explanation(const std::string& reason) {
    if (reason == "checksum") return "the end-to-end checksum showed that the data was spoilt";
    for (int i = 0; i <= static_cast<int>(Failure::weak_evidence); ++i) {
        if (name(static_cast<Failure>(i)) == reason) return std::string(describe(static_cast<Failure>(i)));
    }
    return reason;
}

std::string error_kind(const std::string& model) {
    return model == "corrupt"        ? "a random error vector"
           : model == "rank_error"   ? "a combination of its rank error"
           : model == "symbol_error" ? "errors in single symbols"
           : model == "gaussian"     ? "errors from Gaussian noise"
                                     : "an error (" + model + ")";
}

// Injections of one kind in a row are told once.
void tell_injections(const Json& record, Lines& lines) {
    if (record.at("injected").is_null())
        return say(lines, 2, "What the links did to it is unknown: a live sink cannot see that.");
    const std::size_t count = record["injected"];
    say(lines, 2,
        fmt::format("The source began it at {}. Upstream of this sink, {} damaged{}",
                    milliseconds(record.at("started_s")),
                    count == 0 ? "no packet was" : counted(count, "packet") + (count == 1 ? " was" : " were"),
                    count == 0 ? "." : ":"));
    const Json listed = record.value("injections", Json::array());
    const auto culprit = [](const Json& injection) {
        const std::string from = injection.at("from"), to = injection.at("to");
        return (injection.at("by") == "node" ? fmt::format("the faulty node {}, sending to {},", from, to)
                                             : fmt::format("the link {} -> {}", from, to)) +
               " added " + error_kind(injection.at("error"));
    };
    for (std::size_t first = 0, last = 0; first < listed.size(); first = ++last) {
        while (last + 1 < listed.size() && culprit(listed[last + 1]) == culprit(listed[first])) ++last;
        say(lines, 4,
            fmt::format("at {}, {}{}", milliseconds(listed[first].at("time_s")), culprit(listed[first]),
                        last > first
                            ? fmt::format(", and {} more by {}", last - first, milliseconds(listed[last].at("time_s")))
                            : ""));
    }
    if (count > listed.size()) say(lines, 4, fmt::format("and {} more after that", count - listed.size()));
}

void tell_reception(const CaseFacts& facts, Lines& lines) {
    const Json& record = facts.record;
    say(lines, 2,
        fmt::format(
            "The sink received {}{}{}. Their coefficients have free rank {} of {}, which leaves {}; they reveal {}.",
            counted(record.at("packets"), "packet"),
            record.contains("time_s") ? " by " + milliseconds(record["time_s"]) : "",
            record.contains("restarts") ? ", over " + counted(record["restarts"], "restart") : "",
            facts.size - facts.erasures, facts.size, counted(facts.erasures, "erasure"),
            counted(facts.deviations, "deviation")));
    say(lines, 2,
        facts.knows_truth ? fmt::format("The true error has rank {}, with profile {}.", facts.t, profile_text(record))
                          : "The true error is unknown.");
}

void tell_attempt(const CaseFacts& facts, const Json& attempt, Lines& lines) {
    const bool joint = attempt.at("decoder") == "joint";
    const bool ok = attempt.at("result") == "ok";
    say(lines, 2,
        fmt::format("Decoder {} {}{}", plain_text(attempt["decoder"]),
                    ok ? "accepted" : "gave up: " + explanation(attempt["result"]),
                    attempt.contains("expansions") ? " (T = " + plain_text(attempt["expansions"]) + ")." : "."));
    // The truth is that of one stripe, or, without a diagnosis, of all together.
    const bool same_stripe =
        joint || facts.stripes == 1 || attempt.value("stripe", Json(-1)) == facts.record.value("stripe", Json(-2));
    const auto stage = [&](const char* key, const char* label, const std::string& needed, bool needs_truth = true) {
        if (!attempt.contains(key)) return;
        const bool known = !needs_truth || (facts.knows_truth && same_stripe);
        lines.push_back(
            fmt::format("    {:<22}found {:<6}{}", label, plain_text(attempt[key]), known ? "needed " + needed : ""));
        lines.back().erase(lines.back().find_last_not_of(' ') + 1);
    };
    const std::size_t support = facts.kind == "lrpc" ? facts.support : facts.t;
    const bool expanded = attempt.value("expansions", 1) > 1;
    stage("syndrome_rank", "rank of syndromes",
          joint ? std::to_string(facts.t)
                : fmt::format("{}{}", facts.lambda * support, expanded ? " without expansion" : ""));
    stage("support_rank", "rank of support", std::to_string(support));
    if (joint) stage("location_rank", "rank of locations", std::to_string(facts.t));
    stage("spare_checks", "spare checks", "1 or more", false);
    stage("evidence_bits", "evidence in bits", plain_text(facts.parameters.at("code.evidence_bits")), false);
}

void tell_condition(const CaseFacts& facts, Lines& lines) {
    if (!facts.record.contains("broken_condition")) return;
    const Json& broken = facts.record["broken_condition"];
    if (broken.is_null()) return say(lines, 2, "All three of the paper's conditions hold.");
    const char* meaning = broken == "product"    ? "the error support times F does not have full rank"
                          : broken == "syndrome" ? "the syndromes do not span the error support times F"
                                                 : "the intersection is larger than the error support";
    say(lines, 2,
        fmt::format("The paper's {} condition broke{}: {}.", plain_text(broken),
                    facts.stripes > 1 ? " in stripe " + plain_text(facts.record.at("stripe")) : "", meaning));
}

}  // namespace

Lines story_of(const Json& record, const Json& results_entry) {
    const CaseFacts facts(record, results_entry);
    const std::string outcome = record.at("outcome");
    std::string where = point_text(record.at("point"));
    if (results_entry.value("replications", 1) > 1)
        where += (where.empty() ? "replication " : ", replication ") + plain_text(record.at("replication"));
    Lines lines{fmt::format("Generation {} of {} at sink {}{}: {}", plain_text(record.at("generation")),
                            plain_text(record.at("scheme")), plain_text(record.at("sink")),
                            where.empty() ? "" : " (" + where + ")", outcome)};
    tell_injections(record, lines);
    tell_reception(facts, lines);
    for (const Json& attempt : record.value("attempts", Json::array())) tell_attempt(facts, attempt, lines);
    tell_condition(facts, lines);
    if (outcome == "corrupted") say(lines, 2, "The sink accepted data that is not what was sent.");
    if (outcome == "failed" && (!record.contains("attempts") || record["reason"] == "checksum")) {
        say(lines, 2, fmt::format("The sink did not accept: {}.", explanation(record.at("reason"))));
    }
    if (outcome != "corrupted" && outcome != "failed") return lines;
    say(lines, 2, "What would have helped:");
    for (const std::string& sentence : advice_for(facts)) say(lines, 4, "- " + sentence);
    return lines;
}

}  // namespace lrpcsim::app
