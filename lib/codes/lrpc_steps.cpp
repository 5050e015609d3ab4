#include "lib/codes/lrpc_steps.hpp"

#include "lib/codes/bit_steps.hpp"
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

    bounded_degree_ = lrpcsim::has_bounded_degree(definition);

    const std::size_t n = h_.columns();
    Matrix both = side_by_side(h_.transposed(), Matrix::identity(h_.ring(), n));
    solving_rows_ = reduce_units(both, h_.rows());
    if (solving_rows_.size() < n) {
        throw ParameterError(
            "h", "H_ext lacks free rank n, so the code lacks the unique-decoding property; draw a new code");
    }
    checking_rows_ = other_columns(solving_rows_, h_.rows());
    h_inverse_ = both.column_range(h_.rows(), n).transposed();
    h_checking_ = gather_rows(h_, checking_rows_);
    bit_steps_ = BitSteps::make(*this);
}

LrpcSteps::~LrpcSteps() = default;

Matrix LrpcSteps::h_solver() const {
    const Matrix identity = Matrix::identity(h_.ring(), h_.rows());
    Matrix solver = h_inverse_ * gather_rows(identity, solving_rows_);
    solver.append_rows(gather_rows(identity, checking_rows_) - h_checking_ * solver);
    return solver;
}

Matrix LrpcSteps::correct(Matrix word, const Matrix& deviations, Attempt& attempt) const {
    if (bit_steps_ && word.columns() == m_ && !records_steps()) {
        if (std::optional<Matrix> codeword = bit_steps_->correct(word, deviations, attempt))
            return std::move(*codeword);
    }
    return correct_in_lanes(std::move(word), deviations, attempt);
}

Matrix LrpcSteps::correct_in_lanes(Matrix word, const Matrix& deviations, Attempt& attempt) const {
    const Matrix found = syndromes(word);
    const Module v = syndrome_module(found, deviations);
    record_step(Step::word, word);
    record_step(Step::deviations, deviations);
    record_step(Step::syndrome, found);
    record_step(Step::syndrome_space, [&] { return v.basis(); });
    attempt.syndrome_rank = v.rank();
    if (v.rank() == 0 && !records_steps()) {
        attempt.support_rank = 0;
        return word;
    }
    const Matrix error = error_on(intersect(v), found, attempt);
    if (attempt.failure != Failure::none) return {};
    record_step(Step::word_error, error);
    return std::move(word) - error;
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
    if (syndromes.columns() != m_) syndromes = syndromes.reshaped(m_);
    if (deviations.rows() > 0) syndromes.append_rows(times_all_f(deviations.reshaped(m_)));
    return Module(std::move(syndromes));
}

// An element x of f[0]⁻¹·V lies in f[l]⁻¹·V if f[l]·x lies in V, so the other quotients are written out only for show.
Module LrpcSteps::intersect(const Module& v) const {
    for (std::size_t l = 0; records_steps() && l < by_f_.size(); ++l) {
        const Matrix identity = Matrix::identity(h_.ring(), m_);
        record_step(
            Step::quotient,
            [&] { return Module(v.basis() * solve(times_f(l, identity), identity).particular).basis(); }, l);
    }
    const Matrix first = over_first_f(v.basis());
    Module support = mapped_into(first, times_f(1, first), v);
    for (std::size_t l = 2; l < by_f_.size(); ++l)
        support = mapped_into(support.basis(), times_f(l, support.basis()), v);
    record_step(Step::support, [&] { return support.basis(); });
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

    const std::size_t stripes = syndromes.columns() / m_;
    const Matrix each = syndromes.reshaped(m_), split = pivot_columns(each, pivots) * products;
    if (split.column_range(0, m_) != each) return refuse(attempt, Failure::support_not_found);
    if (t == 0) return {ring, h_.columns(), syndromes.columns()};
    // The system is solved in the hull's coordinates, which are far fewer than a symbol's.
    Matrix parts(ring, h_.rows(), stripes * t);
    for (std::size_t l = 0; l < by_f_.size(); ++l) {
        if (stripes == 1) copy_block(parts, l * checks_, 0, split, 0, m_ + l * t, checks_, t);
        if (stripes > 1) parts.paste(l * checks_, 0, split.column_range(m_ + l * t, t).reshaped(stripes * t));
    }
    const Matrix error = h_inverse_ * gather_rows(parts, solving_rows_);
    if (h_checking_ * error != gather_rows(parts, checking_rows_)) return refuse(attempt, Failure::no_solution);
    return stripes == 1 ? error * hull : (error.reshaped(t) * hull).reshaped(syndromes.columns());
}

}  // namespace lrpcsim::detail
