#include "apps/views/inspect/advice.hpp"

#include <fmt/format.h>

#include "apps/views/tables/table.hpp"

namespace lrpcsim::app {
namespace {

// The source must send more than that, if not all that it sends arrives.
std::string more_packets(const CaseFacts& facts, std::size_t more) {
    const Parameters& parameters = facts.parameters;
    const std::string count = more == 1 ? "one more packet, if it arrives intact"
                                        : fmt::format("{} more packets, if they arrive intact", more);
    if (failed_at_a_queue(facts.record)) return count + ": " + full_queue_advice(facts);
    if (facts.record.packets == 0) return count + ": none did, so look at the links' loss and outages";
    if (facts.erasures == facts.size) return count + ": none was of use, so look at the links' errors";
    const std::size_t budget = parameters.max_packets.value_or(parameters.packets.value_or(0));
    const std::size_t raised =
        budget + std::max(more, (more * budget + facts.record.packets - 1) / facts.record.packets);
    if (!facts.entry.type().mixes && !parameters.max_packets)
        return count + R"(: set traffic.feedback = "ack", which repeats just what is missing)";
    const char* const why_more = raised > budget + more ? ", as not all reach this sink" : "";
    return parameters.max_packets ? fmt::format("{}: raise traffic.max_packets to {}{}", count, raised, why_more)
                                  : fmt::format(R"({}: raise traffic.packets to {}{}, or set traffic.feedback = "ack")",
                                                count, raised, why_more);
}

std::string sentence_for(const CaseFacts& facts, const Remedy& remedy) {
    if (remedy.key == "scheme")
        return fmt::format("The scheme {}, which corrects such errors.", plain_text(remedy.value));
    if (remedy.key.empty()) {
        std::string text = more_packets(facts, remedy.more_packets) + ".";
        return text.starts_with("one") ? text.replace(0, 1, "O") : text;
    }
    return fmt::format("{} = {}{}.", remedy.key, json_text(remedy.value),
                       remedy.only_refuses       ? ", with which the sink refuses the wrong data"
                       : remedy.more_packets > 0 ? ", and " + more_packets(facts, remedy.more_packets)
                                                 : "");
}

}  // namespace

std::string full_queue_advice(const CaseFacts& facts) {
    const Parameters& parameters = facts.parameters;
    return fmt::format(
        "sending more would only fill the queue sooner; raise links.queue{}{}",
        parameters.rate_bps ? ", or lower traffic.rate" : "",
        parameters.max_packets
            ? ""
            : R"(, or set traffic.feedback = "ack", with which the source slows down to what gets through)");
}

Advice advice_for(const CaseFacts& facts, const Remedies& remedies) {
    const char* tried_on = remedies.used_similar_case ? "a generation drawn to fit this one" : "this generation";
    const char* const usual = facts.knows_truth && facts.t == 0 ? "so many packets are mostly enough"
                                                                : "other errors like these are mostly decoded";
    Advice advice{remedies.bad_luck ? fmt::format("This was bad luck: {}. ", usual) : ""};
    if (failed_at_a_queue(facts.record) && (remedies.bad_luck || remedies.found.empty()))
        return {"A full queue dropped packets, and " + full_queue_advice(facts) + "."};
    for (const Remedy& remedy : remedies.found) advice.items.push_back(sentence_for(facts, remedy));
    if (!advice.items.empty()) {
        advice.heading += fmt::format("What would have helped, as tried on {}, the cheapest first:", tried_on);
    } else if (!remedies.bad_luck) {
        advice.heading = fmt::format(
            "No one change that was tried on {} would have helped. It needs less damage on the links, or smaller "
            "generations.",
            tried_on);
    } else {
        advice.heading.pop_back();
    }
    return advice;
}

}  // namespace lrpcsim::app
