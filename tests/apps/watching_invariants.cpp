#include "tests/apps/watching_invariants.hpp"

#include <gtest/gtest.h>

#include "apps/formats/steps.hpp"
#include "apps/study/advice/watcher.hpp"
#include "apps/text/text.hpp"
#include "apps/views/inspect/steps_text.hpp"
#include "lrpcsim/module.hpp"

namespace lrpcsim::app {
namespace {

using Transmission = WatchedGeneration::Transmission;

void expect_made_from_its_inputs(const WatchedGeneration& watched, const Transmission& one) {
    const channel::Network& drawn = watched.network->as_drawn();
    SCOPED_TRACE("transmission " + std::to_string(one.id));
    Matrix inputs(watched.scheme->shape().ring, 0, watched.scheme->size());
    bool has_a_spoilt_input = false;
    for (const std::size_t id : one.inputs) {
        ASSERT_LT(id, one.id);
        const Transmission& input = watched.transmissions[id - 1];
        EXPECT_LE(input.arrived_s.value_or(HUGE_VAL), one.sent_s);
        EXPECT_EQ(std::ranges::count(one.senders, drawn.links[input.link].to), 1);
        has_a_spoilt_input |= input.is_spoilt;
        inputs.append_rows(input.coefficients);
    }
    // A source, or a relay that decodes, sends data of its own.
    const bool only_mixes = std::ranges::none_of(one.senders, [&](std::size_t node) {
        return drawn.nodes[node].decodes || std::ranges::count(drawn.sources(), node) > 0;
    });
    const bool follows_a_decoding_relay = std::ranges::any_of(drawn.nodes, &channel::NodeSpec::decodes);
    if (!follows_a_decoding_relay) {
        EXPECT_TRUE(!one.is_spoilt || one.is_damaged || has_a_spoilt_input);
    }
    // An inner code may repair an input, and so change its coefficients.
    if (only_mixes && one.arrived_s && !one.is_damaged && !has_a_spoilt_input) {
        EXPECT_TRUE(Module(inputs).contains(one.coefficients));
    }
}

void expect_the_sinks_view_is_the_logs(const WatchedGeneration& watched, std::size_t node, const LogRecord& record) {
    const channel::Network& drawn = watched.network->as_drawn();
    const Transmission* last = nullptr;
    for (const Transmission& one : watched.transmissions) {
        if (one.rank && drawn.links[one.link].to == node && (last == nullptr || one.arrived_s >= last->arrived_s))
            last = &one;
    }
    if (last == nullptr || record.restarts > 0) return;
    EXPECT_EQ(last->rank, watched.scheme->size() - record.erasures);
    EXPECT_EQ(rank(last->error_profile.value_or(RankProfile{})), rank(record.error_profile.value_or(RankProfile{})));
}

// The error that an accepting decoder shows is the true one, unless the sink took wrong data.
void expect_true_steps(const WatchedGeneration& watched, const WatchedGeneration::Decider& decider) {
    EXPECT_FALSE(steps_lines(watched, decider).empty());
    if (decider.tries.empty() || decider.record.outcome != "delivered") return;
    const detail::RecordedTry& last = decider.tries.back().recorded;
    if (last.failure != Failure::none || last.decoders.empty()) return;
    for (const StripeSteps& stripe :
         checked_steps(*watched.scheme->code(), last, last.decoders.size() - 1, &decider.known.sent)) {
        for (const CheckedStep& checked : stripe.steps) {
            EXPECT_FALSE(key_of(checked.step.kind) == "error" && checked.differs);
        }
    }
}

}  // namespace

void expect_watching_agrees_with_the_log(const Entry& entry) {
    const channel::Session session = entry.session(0);
    const channel::Content content = Payload().content(session, entry.generations);
    const LogFormatter formatter(entry, 0, 0);
    std::map<channel::GenerationId, std::map<std::size_t, std::string>> log;
    channel::EventStream events;
    events.subscribe<channel::Record>([&](const channel::Record& record) {
        log[record.decision.generation][record.sink] = trim(formatter.line(record));
    });
    channel::simulate_observed(session, content, std::move(events));

    for (const channel::GenerationId generation : {0, 3}) {
        SCOPED_TRACE("generation " + std::to_string(generation));
        WatchedGeneration watched = watch_generation(session, content, formatter, generation, [](double) {});
        watched.scheme = entry.scheme_of(0);
        watched.network = entry.network;
        EXPECT_EQ(watched.deciders.size(), log[generation].size());
        std::map<std::size_t, double> busy_until;  // by link: a trace needs slices that do not overlap
        for (const Transmission& one : watched.transmissions) {
            expect_made_from_its_inputs(watched, one);
            EXPECT_LE(std::exchange(busy_until[one.link], one.end_s), one.sent_s);
        }
        for (const auto& [node, decider] : watched.deciders) {
            EXPECT_EQ(decider.record.text, log[generation][node]);
            expect_the_sinks_view_is_the_logs(watched, node, decider.record);
            expect_true_steps(watched, decider);
        }
    }
}

}  // namespace lrpcsim::app
