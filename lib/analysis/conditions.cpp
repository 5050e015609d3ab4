#include <array>

#include "lib/codes/lrpc_steps.hpp"

namespace lrpcsim {

std::string_view name(Condition condition) {
    constexpr std::array<std::string_view, 4> names{"none", "product", "syndrome", "intersection"};
    return names.at(static_cast<std::size_t>(condition));
}

Condition first_broken_condition(const LrpcCode& code, const Matrix& error) {
    return first_broken_condition(code, error, Matrix(code.ring(), 0, code.m()));
}

// Each module lies inside the one that it is compared with, so equal profiles mean equal modules.
Condition first_broken_condition(const LrpcCode& code, const Matrix& error, const Matrix& deviations) {
    const detail::LrpcSteps& steps = code.steps();
    Matrix generators = error.reshaped(code.m());
    generators.append_rows(deviations);
    const Module support(std::move(generators));
    const RankProfile profile = support.profile();
    RankProfile full_product = profile;
    for (std::size_t& count : full_product) count *= code.lambda();

    if (rank_profile(steps.times_all_f(support.basis())) != full_product) return Condition::product;
    const Module v = steps.syndrome_module(steps.syndromes(error), deviations);
    if (v.profile() != full_product) return Condition::syndrome;
    return steps.intersect(v).profile() == profile ? Condition::none : Condition::intersection;
}

}  // namespace lrpcsim
