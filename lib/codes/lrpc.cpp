#include "lrpcsim/lrpc.hpp"

#include <algorithm>
#include <limits>

#include "lib/codes/lrpc_steps.hpp"
#include "lib/codes/sink_decoder.hpp"
#include "lib/ring/rows.hpp"

namespace lrpcsim {
namespace {

Matrix transposed_checks_of(const LrpcDefinition& definition) {
    const auto& [extension, f, h_ext] = definition;
    const std::size_t lambda = f.rows();
    detail::require(&f.ring() == &extension.ring() && &h_ext.ring() == &f.ring() && f.columns() == extension.m() &&
                        lambda >= 2 && h_ext.rows() % lambda == 0 && h_ext.rows() > 0 &&
                        h_ext.rows() / lambda < h_ext.columns(),
                    "f is λ × m and h_ext is (n−k)λ × n, over one ring, with λ ≥ 2 and 0 < k < n");
    if (free_rank(f) < lambda)
        throw ParameterError("f", "the elements of f are not independent mod p; draw a new code");
    const Matrix columns = h_ext.transposed();
    Matrix checks(f.ring(), columns.rows(), h_ext.rows() / lambda * f.columns());
    for (std::size_t i = 0; i < h_ext.rows() / lambda; ++i) {
        checks.paste(0, i * f.columns(), columns.column_range(i * lambda, lambda) * f);
    }
    return checks;
}

// For λ = 2, H/f₀ is H₀ + g·H₁. If either part has full rank, some minor is a nonzero polynomial in g of degree
// at most n − k, which cannot vanish if that many powers of g are independent. This saves an elimination over S.
bool plainly_has_full_rank(const LrpcCode& code) {
    const detail::LrpcSteps& steps = code.steps();
    const std::size_t checks = code.n() - code.k();
    if (code.lambda() != 2 || (free_rank(steps.h().row_range(0, checks)) < checks &&
                               free_rank(steps.h().row_range(checks, checks)) < checks)) {
        return false;
    }
    Matrix powers = code.extension().one();
    for (std::size_t i = 0; i < checks; ++i) powers.append_rows(steps.times_f(1, steps.over_first_f(powers.row(i))));
    return free_rank(powers) > checks;
}

}  // namespace

LrpcCode::LrpcCode(const LrpcDefinition& definition)
    : LinearCode(definition.extension, transposed_checks_of(definition)),
      definition_(definition),
      steps_(std::make_unique<detail::LrpcSteps>(definition)) {
    if (!plainly_has_full_rank(*this)) systematic_form();
}

LrpcCode::~LrpcCode() = default;

CodeParameters LrpcCode::parameters() const {
    return {ring().p(), ring().r(), ring().s(), m(), n(), k(), lambda()};
}

Matrix LrpcCode::syndromes(const Matrix& words) const {
    return steps_->syndromes(words);
}

// Algorithm 1. An erasure is an error whose value is the missing symbol.
Matrix LrpcCode::decode_stripe(const detail::Stripe& stripe, Attempt& attempt) const {
    if (stripe.reception.erasures() > radius()) return detail::refuse(attempt, Failure::too_many_erasures);
    Matrix codeword = steps_->correct(stripe.word(), stripe.deviations(), attempt);
    stripe.note(attempt.failure);
    return codeword;
}

double LrpcCode::hidden_location_bits(std::size_t spare_checks) const {
    // With every check to spare it would take a codeword of rank 1, which unique decoding rules out.
    if (spare_checks == n() - k()) return std::numeric_limits<double>::infinity();
    return (double(n() - k()) + 2 * (double(spare_checks) - 1)) * ring().residue_bits();
}

// The true error could be the one that was found plus a sum of g codewords z·(x + f·y) of rank 2, with each z in its
// support and all but one of the sum's other dimensions at its locations. That has just one rank more.
double LrpcCode::disguise_bits(std::size_t support, std::size_t unknown_locations, std::size_t stripes,
                               bool in_one_block) const {
    const auto parts = double(in_one_block ? blocks() : 1);
    const double constraints = (double((lambda() + 1) * (n() - k())) - double(n())) / parts;
    const double most_terms =
        std::min({double(support), double(unknown_locations + 1), double(n()) / parts - constraints});
    const auto choices = [&](double g) { return g * (double(support + unknown_locations) + g - constraints); };
    // The count is convex in g, so it is largest at an end.
    const double most_choices = std::max(choices(1), choices(std::max(1.0, most_terms)));
    return (double(m() * stripes) - double(support) - most_choices) * ring().residue_bits();
}

}  // namespace lrpcsim
