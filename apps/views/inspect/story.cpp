#include "apps/views/inspect/story.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "apps/scenario/sweep.hpp"
#include "apps/text/text.hpp"
#include "apps/views/inspect/advice.hpp"
#include "apps/views/inspect/attack_story.hpp"
#include "apps/views/tables/table.hpp"
#include "lrpcsim/decoding.hpp"

namespace lrpcsim::app {
namespace {

using Lines = std::vector<std::string>;

constexpr std::size_t longest_story_line = 110, shortest_story_line = 40;

void say(Lines& lines, std::size_t indent, std::string_view text) {
    lines.push_back(std::string(indent, ' ').append(text));
}

std::string milliseconds(double seconds) {
    return fmt::format("{:.3f} ms", 1e3 * seconds);
}

std::string explanation(const std::string& reason) {
    if (reason == "checksum") return "the end-to-end checksum showed that the data was spoilt";
    for (int i = 0; i <= static_cast<int>(Failure::attack_possible); ++i) {
        if (name(static_cast<Failure>(i)) == reason) return std::string(describe(static_cast<Failure>(i)));
    }
    return reason;
}

std::string error_kind(const std::string& model) {
    return model == "corrupt"        ? "a random error vector"
           : model == "rank_error"   ? "a combination of its rank error"
           : model == "symbol_error" ? "errors in single symbols"
           : model == "lattice"      ? "wrong lattice points"
           : model == "gaussian"     ? "errors from Gaussian noise"
                                     : "an error (" + model + ")";
}

// "1*a - 2*b", or over the Eisenstein integers "(1+2w)*a".
std::string combination_text(const LogRecord::Injection& injection) {
    std::string text;
    for (std::size_t i = 0; i < std::min(injection.senders.size(), injection.combination.size()); ++i) {
        const Json& a = injection.combination[i];
        const bool is_pair = a.is_array() && a.size() == 2;
        const std::string real = json_text(is_pair ? a[0] : a), omega = is_pair ? json_text(a[1]) : "0";
        const std::string factor =
            omega == "0" ? real : fmt::format("({}{}{}w)", real, omega.starts_with('-') ? "" : "+", omega);
        text += (i == 0                    ? factor
                 : factor.starts_with('-') ? " - " + factor.substr(1)
                                           : " + " + factor) +
                "*" + injection.senders[i];
    }
    return text;
}

// Injections of one kind in a row are told once.
void tell_injections(const LogRecord& record, Lines& lines) {
    if (!record.injected) return say(lines, 2, "What the links did to it is unknown: a live sink cannot see that.");
    const std::size_t count = *record.injected;
    say(lines, 2,
        fmt::format("The source began it at {}. Upstream of this sink, {} damaged{}",
                    milliseconds(record.started_s.value_or(0)),
                    count == 0 ? "no packet was" : counted(count, "packet") + (count == 1 ? " was" : " were"),
                    count == 0 ? "." : ":"));
    const std::vector<LogRecord::Injection>& listed = record.injections;
    const auto culprit = [](const LogRecord::Injection& injection) {
        const std::string from = injection.from, to = injection.to;
        if (const std::string deed = attack_description(injection); !deed.empty())
            return fmt::format("the attacker {}, sending to {}, {}", from, to, deed);
        if (injection.error == "wrong_data")
            return fmt::format("the relay {} had accepted wrong data, which it sent on to {}", from, to);
        if (injection.slot) {
            return fmt::format("in slot {}, {} decoded {} at an effective SNR of {:.1f} dB, and got {}",
                               *injection.slot, to, combination_text(injection), injection.effective_snr_db,
                               error_kind(injection.error));
        }
        return (injection.by == "node" ? fmt::format("the faulty node {}, sending to {},", from, to)
                                       : fmt::format("the link {} -> {}", from, to)) +
               " added " + error_kind(injection.error);
    };
    for (std::size_t first = 0, last = 0; first < listed.size(); first = ++last) {
        while (last + 1 < listed.size() && culprit(listed[last + 1]) == culprit(listed[first])) ++last;
        say(lines, 4,
            fmt::format("at {}, {}{}", milliseconds(listed[first].time_s), culprit(listed[first]),
                        last > first
                            ? fmt::format(", and {} more by {}", last - first, milliseconds(listed[last].time_s))
                            : ""));
    }
    if (count > listed.size()) say(lines, 4, fmt::format("and {} more after that", count - listed.size()));
}

std::string why_not_sent_on(const LogRecord& record) {
    const std::string relay = record.stopped_at.value_or("");
    return fmt::format(
        "No packet came, as the relay {} {}.", relay,
        record.reason == channel::NotSentOn::full
            ? R"(had no room for the generation: without feedback, nothing slows the sender when the next links fall behind; set traffic.feedback = "ack")"
        : record.reason == channel::NotSentOn::late ? "skipped the generation, which would have missed its deadline"
                                                    : "could not decode the generation; its own story says why");
}

void tell_queue_drops(const LogRecord& record, Lines& lines) {
    for (const LogRecord::QueueDrop& drop : record.queue_drops) {
        say(lines, 2,
            fmt::format("The queue of {} -> {} was full, and dropped {} for this sink.", drop.from, drop.to,
                        counted(drop.packets, "packet")));
    }
}

void tell_inner_code(const CaseFacts& facts, Lines& lines) {
    const LogRecord& record = facts.record;
    for (const auto& [where, counts] :
         {std::pair{"At the nodes upstream", record.inner_upstream}, {"At the sink", record.inner_at_sink}}) {
        if (!counts.any()) continue;
        say(lines, 2,
            fmt::format("{}, the inner code repaired {} in {}, and dropped {} with too many errors.", where,
                        counted(counts.repaired_symbols, "symbol"), counted(counts.repaired_packets, "packet"),
                        counted(counts.dropped_packets, "packet")));
    }
    // The sink keeps only words of the inner code.
    if (facts.parameters.inner_parity > 0 && facts.knows_truth && facts.t > 0 && !was_attacked(record)) {
        say(lines, 2,
            "Some damage got past the inner code, which repaired a packet wrongly or saw no error in it. A larger "
            "traffic.inner_parity makes that rarer.");
    }
}

void tell_reception(const CaseFacts& facts, Lines& lines) {
    const LogRecord& record = facts.record;
    if (record.own_rows > 0)
        say(lines, 2,
            fmt::format("The sink is a source too, so it had {} from the start.", counted(record.own_rows, "row")));
    say(lines, 2,
        fmt::format(
            "The sink received {}{}{}. Their coefficients have free rank {} of {}, which leaves {}; they reveal {}.",
            counted(record.packets, "packet"), record.time_s ? " by " + milliseconds(*record.time_s) : "",
            record.restarts > 0 ? ", over " + counted(record.restarts, "restart") : "", facts.size - facts.erasures,
            facts.size, counted(facts.erasures, "erasure"), counted(facts.deviations, "deviation")));
    if (facts.erasures > 0 && !facts.entry.type().code_family.empty())
        say(lines, 2, "An erasure is a row of the codeword that was lost, or that the source did not need to send.");
    if (facts.knows_truth && facts.t == 0 && record.packets > 0 && record.injected > 0U)
        say(lines, 2, "No damage is left in the packets that it kept.");
    say(lines, 2,
        facts.knows_truth ? fmt::format("The true error has rank {}, with profile {}.", facts.t, profile_text(record))
                          : "The true error is unknown.");
}

void tell_attempt(const CaseFacts& facts, const LogRecord::Attempt& attempt, Lines& lines) {
    const bool joint = decoder_traits(attempt.decoder).finds_locations;
    const bool ok = attempt.result == "ok";
    say(lines, 2,
        fmt::format("Decoder {} {}{}", attempt.decoder, ok ? "accepted" : "gave up: " + explanation(attempt.result),
                    attempt.expansions ? " (T = " + exact_cell(attempt.expansions) + ")." : "."));
    // The truth is that of one stripe, or, without a diagnosis, of all together.
    const bool same_stripe = joint || facts.stripes == 1 || (attempt.stripe && attempt.stripe == facts.record.stripe);
    const auto stage = [&](const auto& found, const char* label, const std::string& needed, bool needs_truth = true) {
        if (!found) return;
        const bool known = !needs_truth || (facts.knows_truth && same_stripe);
        lines.push_back(
            fmt::format("    {:<22}found {:<6}{}", label, exact_cell(found), known ? "needed " + needed : ""));
        lines.back().erase(lines.back().find_last_not_of(' ') + 1);
    };
    const std::size_t support = facts.has_lrpc_code() ? facts.support : facts.t;
    const bool expanded = attempt.expansions.value_or(1) > 1;
    if (joint && attempt.result == name(Failure::beyond_radius)) {
        stage(attempt.syndrome_rank, "rank of syndromes", "a spare packet more", false);
    } else {
        stage(attempt.syndrome_rank, "rank of syndromes",
              joint ? std::to_string(facts.t)
                    : fmt::format("{}{}", facts.lambda * support, expanded ? " without expansion" : ""));
    }
    // Over a ring, a module can have the right rank and still be too small.
    if (!ok && !joint && !expanded && same_stripe && facts.record.broken_condition == "syndrome" &&
        attempt.syndrome_rank == facts.lambda * support)
        say(lines, 4,
            "The rank is right, but not the rank profile: the syndromes give only multiples of p of some part. --steps "
            "shows both profiles.");
    stage(attempt.support_rank, "rank of support", std::to_string(support));
    if (joint) stage(attempt.location_rank, "rank of locations", std::to_string(facts.t));
    stage(attempt.spare_checks, "spare checks", "1 or more", false);
    stage(attempt.evidence_bits, "evidence in bits", exact_cell(facts.parameters.evidence_bits), false);
}

// Where a decoder succeeded, those that were tried before it are a detail.
void tell_attempts(const CaseFacts& facts, Lines& lines) {
    const std::vector<LogRecord::Attempt>& attempts = facts.record.attempts;
    if (attempts.empty() || attempts.back().result != "ok") {
        for (const LogRecord::Attempt& attempt : attempts) tell_attempt(facts, attempt, lines);
        return;
    }
    tell_attempt(facts, attempts.back(), lines);
    std::vector<std::string> others;
    for (std::size_t i = 0; i + 1 < attempts.size(); ++i) others.push_back(attempts[i].decoder);
    if (!others.empty())
        say(lines, 2, fmt::format("It was tried after {}, which could not decode this.", listed(others)));
}

// Why the joint decoder failed, where the count of packets says it.
void tell_shortfall(const CaseFacts& facts, Lines& lines) {
    const LogRecord& record = facts.record;
    if (record.outcome != "failed" || !facts.knows_truth || record.own_rows > 0 || record.attempts.empty()) return;
    const LogRecord::Attempt& last = record.attempts.back();
    if (!decoder_traits(last.decoder).finds_locations) return;
    const std::size_t k = facts.parameters.code.k, needed = k + facts.t + 1;
    if (const std::size_t held = facts.size - facts.erasures + facts.deviations; held < needed) {
        say(lines, 2,
            fmt::format("The sink had {}, and needed {}: {} for the data, {} for the errors and 1 to check them.",
                        counted(held, "independent packet"), needed, k, facts.t));
    } else if (last.result == name(Failure::ambiguous)) {
        say(lines, 2,
            "The spare packets do not check some combination of the others. An error there would go unseen, so the "
            "sink refuses even if there is none.");
    }
}

void tell_condition(const CaseFacts& facts, Lines& lines) {
    if (!facts.record.stripe || !do_conditions_matter(facts.record)) return;
    const std::optional<std::string>& broken = facts.record.broken_condition;
    if (!broken) return say(lines, 2, "All three of the paper's conditions hold.");
    const char* meaning = broken == "product"    ? "the error support times F does not have full rank"
                          : broken == "syndrome" ? "the syndromes do not span the error support times F"
                                                 : "the intersection is larger than the error support";
    say(lines, 2,
        fmt::format("The paper's {} condition broke{}: {}.", *broken,
                    facts.stripes > 1 ? " in stripe " + exact_cell(facts.record.stripe) : "", meaning));
}

}  // namespace

Lines wrapped_story(const Lines& story, std::size_t columns) {
    const std::size_t line_width =
        columns == 0 ? longest_story_line : std::clamp(columns, shortest_story_line, longest_story_line);
    Lines lines{story.front()};
    for (std::string_view text : std::span(story).subspan(1)) {
        const std::size_t indent = text.find_first_not_of(' ');
        text.remove_prefix(std::min(indent, text.size()));
        for (std::size_t margin = indent; !text.empty(); margin = indent + 2) {
            std::size_t end = text.size() + margin <= line_width ? text.size() : text.rfind(' ', line_width - margin);
            if (end == std::string_view::npos || end == 0) end = text.size();
            say(lines, margin, text.substr(0, end));
            text.remove_prefix(std::min(end + 1, text.size()));
        }
    }
    return lines;
}

Lines story_of(const LogRecord& record, const EntryResult& entry, const std::optional<Remedies>& remedies) {
    const CaseFacts facts{record, entry};
    const std::string& outcome = record.outcome;
    std::string where = point_text(record.point);
    if (entry.replications > 1)
        where += (where.empty() ? "replication " : ", replication ") + exact_cell(record.replication);
    Lines lines{fmt::format("Generation {} of {} at {} {}{}: {}", record.generation, record.scheme,
                            record.is_relay ? "relay" : "sink", record.sink, where.empty() ? "" : " (" + where + ")",
                            outcome)};
    if (record.stopped_at) return say(lines, 2, why_not_sent_on(record)), lines;
    if (record.is_relay) say(lines, 2, "This relay decodes, so it acts as the sink of the links before it.");
    tell_injections(record, lines);
    tell_queue_drops(record, lines);
    tell_inner_code(facts, lines);
    tell_reception(facts, lines);
    tell_attempts(facts, lines);
    if (record.decoder == "checksum")
        say(lines, 2, "The only data that fits them passed the checksum, so no decoder was needed.");
    if (record.untested) say(lines, 2, "The answer is untested: it lay within the radius, but lacked evidence.");
    tell_shortfall(facts, lines);
    tell_condition(facts, lines);
    if (outcome == "corrupted") say(lines, 2, "The sink accepted data that is not what was sent.");
    if (outcome == "failed" &&
        (record.attempts.empty() || record.reason == "checksum" || record.reason == name(Failure::attack_possible))) {
        say(lines, 2,
            fmt::format("The sink did not accept: {}.", record.reason == entry.type().own_reason
                                                            ? std::string(entry.type().own_explanation)
                                                            : explanation(record.reason)));
    }
    // An attacker would adapt to any change, so what helps with these very packets says nothing.
    if (was_attacked(record)) return say(lines, 2, attack_verdict(facts)), lines;
    if (record.on_time) {
        say(lines, 2,
            fmt::format("The sink had {} intact within the deadline. Nothing is sent that would be late, so {}.",
                        counted(*record.on_time, "data packet"),
                        failed_at_a_queue(record)
                            ? full_queue_advice(facts)
                            : "more packets help only if they are sent ahead, with traffic.packets"));
    }
    if (!remedies || (record.on_time && record.reason == name(Failure::too_few_packets))) return lines;
    const Advice advice = advice_for(facts, *remedies);
    say(lines, 2, advice.heading);
    for (const std::string& sentence : advice.items) say(lines, 4, "- " + sentence);
    return lines;
}

}  // namespace lrpcsim::app
