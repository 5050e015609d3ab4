#include "apps/views/inspect/advice.hpp"

#include <fmt/format.h>

#include "apps/views/tables/table.hpp"

namespace lrpcsim::app {
namespace {

std::string more_packets(const CaseFacts& facts, const std::string& how_many) {
    return fmt::format("{}: {}.", how_many,
                       facts.parameters.feedback == "ack"
                           ? "raise traffic.max_packets"
                           : R"(raise traffic.packets, or set traffic.feedback = "ack")");
}

void advise_on_lrpc(const CaseFacts& facts, std::vector<std::string>& advice) {
    const std::optional<std::string>& condition = facts.record.broken_condition;
    const std::size_t checks = facts.size - facts.k;
    const std::size_t unknown = facts.support - std::min(facts.support, facts.deviations);
    const std::size_t roomy_m = facts.support * facts.lambda * (facts.lambda + 1) / 2;
    if (condition == "product" || condition == "intersection" || roomy_m >= facts.m) {
        advice.push_back(fmt::format("A larger code.m: a support of rank {} wants m well above {}, and m is {}.",
                                     facts.support, roomy_m, facts.m));
    }
    if (condition != "syndrome") return;
    if (facts.lambda * unknown > checks) {
        advice.push_back(more_packets(facts, "At least " +
                                                 counted(unknown - checks / facts.lambda, "more clean packet") +
                                                 ", since each fills an erasure or reveals an error"));
        advice.push_back(
            fmt::format("More parity checks: basic needs {} here, and n - k is {}.", facts.lambda * unknown, checks));
    } else {
        advice.push_back(
            fmt::format("This was bad luck within the radius: {} checks had to span rank {}. Each further check (a "
                        "smaller code.k) makes "
                        "that about p^s times rarer, and a larger ring.s helps in the same way.",
                        checks, facts.lambda * unknown));
    }
    if (facts.lambda == 2 && !facts.tried("expanded") && unknown < checks && 4 * facts.support <= facts.m) {
        advice.emplace_back(R"(code.decoder = "auto", whose expanded decoder can do with fewer syndromes.)");
    }
}

void advise_on_code(const CaseFacts& facts, std::vector<std::string>& advice) {
    const LogRecord& record = facts.record;
    const std::size_t independent = facts.size - facts.erasures;
    if (record.outcome == "corrupted") {
        advice.emplace_back(
            "traffic.checksum = true, which turns a wrong codeword into a failure; a larger code.m makes one rarer.");
    } else if (record.reason == "weak_evidence") {
        advice.push_back(more_packets(facts, "One more packet as a check"));
        advice.emplace_back("A larger code.m or ring.s, which makes each check count for more.");
        return;
    }
    if (facts.has_lrpc_code()) advise_on_lrpc(facts, advice);
    const std::size_t joint_needs = facts.k + facts.t - std::min(facts.t, facts.deviations) + 1;
    if (independent < joint_needs) {
        advice.push_back(more_packets(facts, fmt::format("{} or more, as no decoder does with fewer than k + t + 1",
                                                         counted(joint_needs - independent, "more clean packet"))));
    } else if (facts.t > facts.stripes) {
        advice.push_back(
            fmt::format("code.interleave = {} or more{}, since the joint decoder needs a stripe for each error.",
                        facts.t, facts.tried("joint") ? "" : R"( with code.decoder = "auto")"));
    } else if (!facts.tried("joint")) {
        advice.emplace_back(R"(code.decoder = "auto": the joint decoder has enough packets and stripes here.)");
    } else if (record.outcome == "failed") {
        advice.push_back(more_packets(facts,
                                      "Perhaps just one more packet, as the joint decoder was short of a check that "
                                      "could tell the errors apart"));
    }
}

}  // namespace

std::vector<std::string> advice_for(const CaseFacts& facts) {
    const channel::SchemeType& type = facts.entry.type();
    std::vector<std::string> advice;
    if (facts.has_code()) advise_on_code(facts, advice);
    const std::string_view own = facts.record.outcome == "corrupted" ? type.if_corrupted
                                 : facts.record.reason == "checksum" || facts.record.reason == type.own_reason
                                     ? type.if_spoilt
                                     : "";
    if (!own.empty()) advice.emplace_back(own);
    if (advice.empty())
        advice.push_back(more_packets(facts, facts.has_code() || facts.erasures == 0
                                                 ? "More packets"
                                                 : "At least " + counted(facts.erasures, "more packet")));
    return advice;
}

}  // namespace lrpcsim::app
