#include "channel/observers/record.hpp"

#include <array>

namespace lrpcsim::channel {
namespace {

std::optional<Record::Diagnosis> diagnose(const LrpcCode& code, const Receiver& receiver, const Rows& sent) {
    const Matrix word = receiver.word(), all_deviations = receiver.deviation_basis();
    const std::size_t m = code.m();
    std::optional<Record::Diagnosis> first;
    for (std::size_t index = 0; index < word.columns() / m; ++index) {
        Matrix generators = word.column_range(index * m, m) - sent.stripe(index);
        const Matrix deviations = all_deviations.column_range(index * m, m);
        const Condition condition = first_broken_condition(code, generators, deviations);
        if (first && condition == Condition::none) continue;
        generators.append_rows(deviations);
        first = {condition, index, rank(std::move(generators))};
        if (condition != Condition::none) break;
    }
    return first;
}

}  // namespace

std::string_view name(Outcome outcome) {
    constexpr std::array<std::string_view, 4> names{"delivered", "corrupted", "failed", "accepted"};
    return names.at(static_cast<std::size_t>(outcome));
}

Record observe(std::size_t sink, const Decision& decision) {
    return {decision, sink, decision.verdict.accepted ? Outcome::accepted : Outcome::failed,
            decision.verdict.side_information};
}

Record score(const Scheme& scheme, std::size_t sink, const Decision& decision, const Receiver& receiver,
             const Rows& sent, std::vector<Injection> injections, std::optional<std::size_t> own) {
    const Verdict& verdict = decision.verdict;
    Record record = observe(sink, decision);
    record.injections = std::move(injections);
    record.own_rows = own ? scheme.size() / scheme.sources() : 0;
    const auto is_own = [&](std::size_t i) { return own == i * scheme.sources() / scheme.data_rows().size(); };
    // E = Y − A·C, which is zero unless something was injected.
    record.error_profile = record.injections.empty() ? RankProfile(scheme.shape().ring.r())
                                                     : rank_profile(sent.errors_in(receiver.packets()));
    if (verdict.accepted) {
        record.outcome = Outcome::delivered;
        for (std::size_t i = 0; i < scheme.data_rows().size(); ++i) {
            if (is_own(i)) continue;
            const bool intact = verdict.message.has_row(i, sent.first(), scheme.data_rows()[i]);
            record.intact_symbols += intact ? scheme.data_symbols(i) : 0;
            if (!intact) record.outcome = Outcome::corrupted;
        }
    } else {
        // A sink that did not accept still holds each row that its packets determine alone.
        const Matrix word = receiver.word();
        for (std::size_t i = 0; i < scheme.data_rows().size(); ++i) {
            const std::size_t row = scheme.data_rows()[i];
            if (!is_own(i) && receiver.determines(row) && word.has_row(row, sent.first(), row))
                record.intact_symbols += scheme.data_symbols(i);
        }
    }
    if (record.outcome == Outcome::delivered) return record;
    const auto* lrpc = dynamic_cast<const LrpcCode*>(scheme.code().get());
    if (lrpc != nullptr && lrpc->n() - receiver.erasures() > lrpc->k())
        record.diagnosis = diagnose(*lrpc, receiver, sent);
    return record;
}

}  // namespace lrpcsim::channel
