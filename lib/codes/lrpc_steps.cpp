#include "lib/codes/lrpc_steps.hpp"

#include "lib/codes/sink_decoder.hpp"
#include "lib/linalg/echelon.hpp"
#include "lib/linalg/submodules.hpp"
#include "lib/ring/rows.hpp"

namespace lrpcsim::detail {

LrpcSteps::LrpcSteps(const LrpcDefinition& definition)
    : m_(definition.extension.m()),
      checks_(definition.h_ext.rows() / definition.f.rows()),
      first_f_is_one_(definition.f.row(0) == definition.extension.one()),
      by_f_(definition.f.rows()),
      h_(definition.h_ext.ring(), 0, definition.h_ext.columns()) {
    const auto& [extension, f, h_ext] = definition;
    for (std::size_t l = 0; l < f.rows(); ++l) {
        if (l > 0 || !first_f_is_one_) by_f_[l] = extension.multiplication_matrix(f.row(l));
        for (std::size_t i = 0; i < checks_; ++i) h_.append_rows(h_ext.row(i * f.rows() + l));
    }
    if (!first_f_is_one_) by_first_f_inverse_ = extension.multiplication_matrix(extension.inverse(f.row(0)));

    const std::size_t n = h_.columns();
    Matrix both = side_by_side(h_, Matrix::identity(h_.ring(), h_.rows()));
    const Pivots pivots = reduce_units(both, n);
    if (pivots.size() < n) {
        throw ParameterError(
            "h", "H_ext lacks free rank n, so the code lacks the unique-decoding property; draw a new code");
    }
    h_solver_ = both.column_range(n, h_.rows());
    for (std::size_t i = 0; i < n; ++i) copy_block(h_solver_, pivots[i].column, 0, both, i, n, 1, h_.rows());
}

Matrix LrpcSteps::times_f(std::size_t l, Matrix rows) const {
    if (l == 0 && first_f_is_one_) return rows;
    return rows * by_f_[l];
}

Matrix LrpcSteps::over_first_f(Matrix rows) const {
    if (first_f_is_one_) return rows;
    return rows * by_first_f_inverse_;
}

Matrix LrpcSteps::times_all_f(const Matrix& rows) const {
    Matrix products = Matrix::uninitialized(rows.ring(), by_f_.size() * rows.rows(), m_);
    if (first_f_is_one_) products.paste(0, 0, rows);
    for (std::size_t l = first_f_is_one_ ? 1 : 0; l < by_f_.size(); ++l) {
        multiply(Mode::assign, products, l * rows.rows(), rows.rows(), rows, by_f_[l], m_);
    }
    return products;
}

Matrix LrpcSteps::syndromes(const Matrix& words) const {
    Matrix parts = h_ * words;
    if (words.columns() != m_) parts = parts.reshaped(m_);
    const std::size_t count = parts.rows() / by_f_.size();
    Matrix sum = times_f(0, parts.row_range(0, count));
    for (std::size_t l = 1; l < by_f_.size(); ++l) multiply(Mode::add, sum, 0, count, {parts, l * count}, by_f_[l], m_);
    return words.columns() == m_ ? std::move(sum) : sum.reshaped(words.columns());
}

Module LrpcSteps::syndrome_module(Matrix syndromes, const Matrix& deviations) const {
    if (deviations.rows() > 0) syndromes.append_rows(times_all_f(deviations));
    return Module(std::move(syndromes));
}

Module LrpcSteps::intersect(const Module& v) const {
    const Matrix first = over_first_f(v.basis());
    Module support = mapped_into(first, times_f(1, first), v);
    for (std::size_t l = 2; l < by_f_.size(); ++l)
        support = mapped_into(support.basis(), times_f(l, support.basis()), v);
    return support;
}

// If F times the hull is free, each syndrome splits in one way as Σ f[l]·x[l] with every x[l] in the hull.
// Those parts are H_ext·e.
Matrix LrpcSteps::error_on(const Module& support, const Matrix& syndromes, Attempt& attempt) const {
    const Ring& ring = h_.ring();
    const std::size_t t = support.rank();
    const std::size_t product_rank = by_f_.size() * t;
    attempt.support_rank = t;
    if (product_rank > m_) return refuse(attempt, Failure::support_too_large);
    const Matrix hull = support.free_hull();
    Matrix products = side_by_side(times_all_f(hull), Matrix::identity(ring, product_rank));
    const Pivots pivots = reduce_units(products, m_);
    if (pivots.size() < product_rank) return refuse(attempt, Failure::support_too_large);

    const Matrix split = pivot_columns(syndromes, pivots) * products;
    if (split.column_range(0, m_) != syndromes) return refuse(attempt, Failure::support_not_found);
    Matrix parts = Matrix::uninitialized(ring, h_.rows(), m_);
    for (std::size_t l = 0; l < by_f_.size(); ++l) {
        multiply(Mode::assign, parts, l * checks_, checks_, {split, 0, m_ + l * t}, hull, t);
    }
    Matrix error = h_solver_ * parts;
    const std::size_t n = h_.columns();
    if (!error.row_range(n, error.rows() - n).is_zero()) return refuse(attempt, Failure::no_solution);
    error.resize_rows(n);
    return error;
}

}  // namespace lrpcsim::detail
