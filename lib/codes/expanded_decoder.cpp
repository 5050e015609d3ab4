// For F = f₀·<1, g, … g^(λ−1)>. The syndromes span only part of E·F, but with their multiples by g, g², … g^(T−1) they
// can fill E·f₀·<1, g, … g^(T+λ−2)>, from which T − 1 intersections leave E·F. After Franch and Li.
#include "lib/codes/by_stripes.hpp"
#include "lib/codes/lrpc_steps.hpp"
#include "lib/linalg/submodules.hpp"

namespace lrpcsim::detail {
namespace {

std::string obstacle(const LinearCode& code) {
    const auto* lrpc = dynamic_cast<const LrpcCode*>(&code);
    if (lrpc == nullptr) return "the expanded decoder needs an LRPC code; use basic, joint or auto";
    if (lrpc->steps().has_bounded_degree()) return {};
    return "the expanded decoder needs lambda = 2, not " + std::to_string(lrpc->lambda()) +
           ", or the family bounded-degree; use one of those, or basic, joint or auto";
}

// Whether the erasures alone leave room for some T, both in the checks and in S.
bool erasures_fit(const LrpcCode& code, std::size_t erasures) {
    const std::size_t checks = code.n() - code.k();
    if (erasures == 0 || erasures >= checks) return erasures == 0;
    const std::size_t expansions = (erasures * (code.lambda() - 1) - 1) / (checks - erasures) + 1;
    return (expansions + code.lambda()) * erasures <= code.m();
}

std::size_t most_expanded_erasures(const LinearCode& code) {
    std::size_t erasures = code.n() - code.k();
    while (!erasures_fit(dynamic_cast<const LrpcCode&>(code), erasures)) --erasures;
    return erasures;
}

Matrix decode_stripe(const LinearCode& any_code, const Stripe& stripe, Attempt& attempt) {
    const auto& code = dynamic_cast<const LrpcCode&>(any_code);
    const LrpcSteps& steps = code.steps();
    if (!erasures_fit(code, stripe.reception.erasures())) return refuse(attempt, Failure::too_many_erasures);
    const auto times_g = [&](const Matrix& rows) { return steps.times_f(1, steps.over_first_f(rows)); };

    // With T = 1 this is Algorithm 1.
    const Matrix word = stripe.word(), deviations = stripe.deviations();
    attempt.expansions = 1;
    if (Matrix codeword = steps.correct(word, deviations, attempt); attempt.failure == Failure::none) return codeword;
    stripe.note(attempt.failure);

    const Matrix syndromes = code.syndromes(word);
    Module expanded = steps.syndrome_module(syndromes, deviations);

    for (std::size_t expansions = 1;; ++expansions) {
        Matrix generators = expanded.basis();
        generators.append_rows(times_g(generators));
        Module next(std::move(generators));
        // Once the module is full, each expansion adds the rank of E, and it has T + λ − 1 times that rank.
        const bool looks_full = expanded.rank() == (expansions + code.lambda() - 1) * (next.rank() - expanded.rank());
        if (expansions > 1 && looks_full) {
            Module support = expanded;
            for (std::size_t i = 1; i < expansions; ++i) {
                support = mapped_into(support.basis(), times_g(support.basis()), support);
            }
            record_step(
                Step::expansion, [&] { return expanded.basis(); }, expansions);
            record_step(
                Step::reduction, [&] { return support.basis(); }, expansions);
            attempt.expansions = expansions;
            attempt.failure = Failure::none;
            const Matrix error = steps.error_on(steps.intersect(support), syndromes, attempt);
            if (attempt.failure == Failure::none) {
                record_step(Step::word_error, error);
                return word - error;
            }
        }
        // When there is no room to go on, the last try's failure stands.
        if (next.rank() == code.m() || next.rank() == expanded.rank() ||
            expansions >= (code.lambda() - 1) * (code.n() - code.k())) {
            if (expansions > 1 && !looks_full)
                record_step(
                    Step::expansion, [&] { return expanded.basis(); }, expansions);
            return {};
        }
        expanded = std::move(next);
    }
}

Matrix decode_expanded(const Problem& problem, Attempt& attempt) {
    return decode_by_stripes(problem, decode_stripe, attempt);
}

}  // namespace

const SinkDecoder expanded_decoder{"expanded", obstacle, decode_expanded, {}, most_expanded_erasures};

}  // namespace lrpcsim::detail
