#include "channel/simulation/record.hpp"

#include <array>

#include "lib/codes/reception.hpp"
#include "lib/ring/rows.hpp"

namespace lrpcsim::channel {
namespace {

// A sink that did not accept still holds each row of the generation that its packets determine alone.
std::vector<bool> rows_held(const detail::Reception& reception, std::size_t n) {
    std::vector<bool> held(n);
    for (std::size_t i = 0; i < reception.free_rank(); ++i) {
        const std::size_t column = reception.pivot_column(i);
        held[column] = detail::is_zero_between(reception.coefficients(), i, 0, column) &&
                       detail::is_zero_between(reception.coefficients(), i, column + 1, n);
    }
    return held;
}

std::optional<Record::Diagnosis> diagnose(const LrpcCode& code, const detail::Reception& reception,
                                          const Matrix& sent) {
    const Matrix error = reception.word() - sent;
    std::optional<Record::Diagnosis> first;
    for (std::size_t index = 0; index < error.columns() / code.m(); ++index) {
        const detail::Stripe stripe{reception, index, code.m()};
        Matrix generators = stripe.of(error);
        const Condition condition = first_broken_condition(code, generators, stripe.of(reception.deviations()));
        if (first && condition == Condition::none) continue;
        generators.append_rows(stripe.of(reception.deviations()));
        first = {condition, index, rank(std::move(generators))};
        if (condition != Condition::none) break;
    }
    return first;
}

SideInformation side_information_of(const Verdict& verdict, std::size_t n) {
    if (verdict.side_information) return *verdict.side_information;
    const detail::Reception reception(verdict.packets, n);
    return {reception.erasures(), reception.deviations().rows()};
}

}  // namespace

std::string_view name(Outcome outcome) {
    constexpr std::array<std::string_view, 4> names{"delivered", "corrupted", "failed", "accepted"};
    return names.at(static_cast<std::size_t>(outcome));
}

Record observe(const Scheme& scheme, std::size_t sink, const Ruling& ruling) {
    return {ruling, sink, ruling.verdict.accepted ? Outcome::accepted : Outcome::failed,
            side_information_of(ruling.verdict, scheme.size())};
}

Record score(const Scheme& scheme, std::size_t sink, const Ruling& ruling, const Matrix& sent,
             std::vector<Injection> injections) {
    const Verdict& verdict = ruling.verdict;
    const std::size_t n = scheme.size();
    Record record = observe(scheme, sink, ruling);
    record.sent = &sent;
    record.injections = std::move(injections);
    // E = Y − A·C, which is zero unless something was injected.
    record.error_profile = RankProfile(sent.ring().r());
    if (!record.injections.empty()) {
        Matrix error = verdict.packets.column_range(n, sent.columns());
        detail::multiply(detail::Mode::subtract, error, 0, error.rows(), verdict.packets, sent, n);
        record.error_profile = rank_profile(std::move(error));
    }

    const std::vector<std::size_t>& data_rows = scheme.data_rows();
    if (verdict.accepted) {
        record.outcome = Outcome::delivered;
        for (std::size_t i = 0; i < data_rows.size(); ++i) {
            const bool intact = detail::rows_equal(verdict.message, i, sent, data_rows[i]);
            record.intact_symbols += intact ? scheme.data_symbols(i) : 0;
            if (!intact) record.outcome = Outcome::corrupted;
        }
    }
    const auto* lrpc = dynamic_cast<const LrpcCode*>(scheme.code().get());
    if (verdict.accepted && (record.outcome == Outcome::delivered || lrpc == nullptr)) return record;

    const detail::Reception reception(verdict.packets, n);
    if (lrpc != nullptr && reception.free_rank() > lrpc->k()) record.diagnosis = diagnose(*lrpc, reception, sent);
    const std::vector<bool> held = rows_held(reception, n);
    for (std::size_t i = 0; i < data_rows.size() && !verdict.accepted; ++i) {
        const std::size_t row = data_rows[i];
        if (held[row] && detail::rows_equal(reception.word(), row, sent, row))
            record.intact_symbols += scheme.data_symbols(i);
    }
    return record;
}

}  // namespace lrpcsim::channel
