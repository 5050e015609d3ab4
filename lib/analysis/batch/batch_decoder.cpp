#include "lib/analysis/batch/batch_decoder.hpp"

#include <algorithm>

#include "lib/codes/lrpc_steps.hpp"

namespace lrpcsim::detail {
namespace {

// Measured: beyond this size of a received batch, one trial at a time is as fast.
constexpr std::size_t largest_word_bytes = std::size_t{1} << 20;

// Room for [V | W], and for one entry of each row of the tallest matrix.
std::size_t pitch_for(const LrpcCode& code) {
    return std::max({2 * code.m(), code.n(), 2 * (code.n() - code.k()), code.lambda() * std::min(code.n(), code.m())}) +
           1;
}

}  // namespace

std::unique_ptr<const BatchDecoder> BatchDecoder::make(const LrpcCode& code) {
    std::unique_ptr<const SliceArithmetic> slices = make_slice_arithmetic(code.ring());
    if (!slices || code.ring().element_bits() > 16) return nullptr;
    if (code.n() * code.m() * code.ring().s() * slices->slice_bytes > largest_word_bytes) return nullptr;
    return std::make_unique<BatchDecoder>(code, std::move(slices));
}

BatchDecoder::BatchDecoder(const LrpcCode& code, std::unique_ptr<const SliceArithmetic> slices)
    : code_(code),
      batch_(code.ring(), std::move(slices), pitch_for(code)),
      h_(batch_.on_the_left(code.steps().h())),
      h_solver_(batch_.on_the_left(code.steps().h_solver())) {
    const Matrix identity = Matrix::identity(code.ring(), code.m());
    for (std::size_t l = 0; l < code.lambda(); ++l)
        by_f_.push_back(batch_.on_the_right(code.steps().times_f(l, identity)));
    by_first_f_inverse_ = batch_.on_the_right(code.steps().over_first_f(identity));
}

void BatchDecoder::assign_products(const BatchView& products, const BatchView& rows) const {
    for (std::size_t l = 0; l < by_f_.size(); ++l)
        products.row_range(l * rows.rows(), rows.rows()).assign_product(rows, by_f_[l]);
}

BatchMatrix BatchDecoder::syndromes(const BatchView& received) const {
    const std::size_t checks = code_.n() - code_.k();
    const BatchMatrix parts(batch_, code_.lambda() * checks, code_.m(), Start::unset),
        term(batch_, checks, code_.m(), Start::unset), one(batch_, 1, 1);
    parts.assign_product(h_, received);
    one.assign(1, batch_.everywhere());
    BatchMatrix sum(batch_, checks, code_.m(), Start::unset);
    sum.assign_product(parts.row_range(0, checks), by_f_[0]);
    for (std::size_t l = 1; l < by_f_.size(); ++l) {
        term.assign_product(parts.row_range(l * checks, checks), by_f_[l]);
        for (std::size_t i = 0; i < checks; ++i) sum.row(i).add_outer_product(one, term.row(i));
    }
    return sum;
}

// Zassenhaus's method, as in mapped_into().
BatchEchelon BatchDecoder::intersect(const BatchView& v) const {
    const std::size_t m = code_.m();
    BatchMatrix first(batch_, v.rows(), m, Start::unset);
    first.assign_product(v, by_first_f_inverse_);
    BatchView generators = first;
    for (std::size_t l = 1;; ++l) {
        const BatchMatrix both(batch_, v.rows() + generators.rows(), 2 * m, Start::unset);
        both.block(0, 0, v.rows(), m).copy(v);
        both.block(0, m, v.rows(), m).clear();
        both.block(v.rows(), 0, generators.rows(), m).assign_product(generators, by_f_[l]);
        both.block(v.rows(), m, generators.rows(), m).copy(generators);
        reduce(both, both.rows(), m, false);
        BatchEchelon support = reduce(both.column_range(m, m), both.rows(), m, false);
        if (l + 1 == by_f_.size()) return support;
        generators = support.basis();
        first = std::move(support.pivot_rows);
    }
}

void BatchDecoder::recover_error(const BatchView& syndromes, Result& result) const {
    const std::size_t m = code_.m(), n = code_.n(), checks = syndromes.rows();
    // F times a larger support lies in the syndrome module, so it cannot be free.
    const std::size_t t = std::min({result.support.steps(), code_.radius(), m / code_.lambda()});
    result.refused = result.support.has_pivot(t);
    const BatchMatrix hull(batch_, t, m);
    hull.copy(result.support.basis().row_range(0, t));
    for (std::size_t i = 0; i < t; ++i) {
        for (unsigned v = 1; v < code_.ring().r(); ++v) hull.row(i).divide(v, result.support.valuations[i][v]);
    }

    // [F·hull | −I] on top of [syndromes | 0] leaves the syndromes' coordinates.
    const std::size_t products = code_.lambda() * t;
    const BatchMatrix system(batch_, products + checks, m + products);
    assign_products(system.column_range(0, m), hull);
    for (std::size_t i = 0; i < products; ++i)
        system.at(i, m + i).assign(code_.ring().characteristic() - 1, batch_.everywhere());
    system.block(products, 0, checks, m).copy(syndromes);
    const BatchEchelon solved = reduce(system, products, m, true);
    for (std::size_t i = 0; i < products; ++i) result.refused |= result.support.has_pivot(i % t) - solved.taken[i];
    result.refused |= system.block(products, 0, checks, m).nonzero();

    const BatchMatrix parts(batch_, code_.lambda() * checks, t), places(batch_, parts.rows(), t);
    for (std::size_t l = 0; l < code_.lambda(); ++l)
        parts.row_range(l * checks, checks).copy(system.block(products, m + l * t, checks, t));
    places.assign_product(h_solver_, parts);
    result.refused |= places.row_range(n, places.rows() - n).nonzero();
    for (std::size_t i = 0; i < t; ++i) result.error.add_outer_product(places.block(0, i, n, 1), hull.row(i));
}

BatchDecoder::Result BatchDecoder::decode(const BatchView& received) const {
    const BatchMatrix found = syndromes(received), scratch(batch_, found.rows(), found.columns(), Start::unset);
    scratch.copy(found);
    BatchEchelon v = reduce(scratch, scratch.rows(), scratch.columns(), false);
    BatchEchelon support = intersect(v.basis());
    Result result{std::move(v), std::move(support), BatchMatrix(batch_, code_.n(), code_.m()), {}};
    recover_error(found, result);
    return result;
}

}  // namespace lrpcsim::detail
