#include "apps/views/inspect/attack_story.hpp"

#include <fmt/format.h>

#include "lib/codes/guard.hpp"

namespace lrpcsim::app {
namespace {

bool has_guard(const CaseFacts& facts) {
    return facts.parameters.guard > 0 || facts.record.suspect_packets;
}

std::size_t guarded_packets(const CaseFacts& facts) {
    return facts.record.suspect_packets.value_or(detail::guarded_packets(facts.parameters.guard, facts.record.packets));
}

std::string why_fooled(const CaseFacts& facts) {
    const Parameters& parameters = facts.parameters;
    if (facts.entry.type().code_family.empty() || facts.record.decoder == "checksum") {
        return facts.entry.type().weighs_evidence ? "the tag's key is public, so the attacker could compute the tag"
               : parameters.checksum ? "a checksum is public, so the attacker could make a change that it does not see"
                                     : "nothing checks the data";
    }
    if (!has_guard(facts))
        return "it took the first codeword that fitted, and the attacker had made another one fit; code.guard makes it "
               "wait";
    const std::size_t allowed = guarded_packets(facts);
    return facts.t > allowed
               ? fmt::format("the errors have rank {}, and the guard allows for only {}", facts.t, allowed)
               : "the guard proves nothing for an LRPC code, which has codewords of low rank";
}

std::string why_not_fooled(const CaseFacts& facts) {
    const Parameters& parameters = facts.parameters;
    if (facts.entry.type().code_family.empty()) {
        return facts.entry.type().weighs_evidence
                   ? facts.entry.needs_a_secret() ? "without the shared key, the attacker's packets failed their tags"
                                                  : "the changed packets failed their tags"
               : parameters.checksum ? "the changes failed the checksum, or were not in the packets that it used"
                                     : "the changes were not in the packets that it used";
    }
    if (facts.record.outcome == "failed") return "no answer passed its tests, so the attack cost it the generation";
    if (!has_guard(facts))
        return "the decoder found the attacker's errors, though without a guard nothing promises that";
    const std::size_t allowed = guarded_packets(facts);
    if (facts.has_lrpc_code())
        return fmt::format(
            "the decoder found errors of rank {}. The sink waited for the packets that its guard asks for, "
            "but that proves nothing for an LRPC code",
            facts.t);
    if (facts.t > allowed)
        return fmt::format("the decoder found errors of rank {}, but that was luck, as the guard allows for only {}",
                           facts.t, allowed);
    return fmt::format(
        "the decoder found errors of rank {}, and the sink waited until no {} false packets could have led to "
        "that answer from other data",
        facts.t, allowed);
}

}  // namespace

std::string attack_description(const LogRecord::Injection& injection) {
    return injection.error == "forge"      ? "changed the data so that every public check passes"
           : injection.error == "jam"      ? "added the errors that are hardest to correct"
           : injection.error == "disguise" ? "added its part of another codeword"
                                           : "";
}

bool was_attacked(const LogRecord& record) {
    return std::ranges::any_of(record.injections,
                               [](const LogRecord::Injection& one) { return !attack_description(one).empty(); });
}

std::string attack_verdict(const CaseFacts& facts) {
    return facts.record.outcome == "corrupted" ? "The sink was fooled: " + why_fooled(facts) + "."
                                               : "The sink was not fooled: " + why_not_fooled(facts) + ".";
}

}  // namespace lrpcsim::app
