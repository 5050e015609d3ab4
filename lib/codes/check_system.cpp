#include "lib/codes/located.hpp"

#include "lib/linalg/echelon.hpp"
#include "lib/linalg/symbol_matrix.hpp"
#include "lib/ring/rows.hpp"

namespace lrpcsim::detail {

CheckSystem::CheckSystem(const Problem& problem)
    : problem_(problem), erasure_directions_(problem.reception.erasure_directions()) {
    const Reception& reception = problem.reception;
    const Matrix& checks = problem.code.transposed_parity_check();
    const Ring& ring = checks.ring();
    const std::size_t m = problem.code.m();
    const std::size_t pivots = reception.free_rank();
    const std::size_t leftovers = reception.rows() - pivots;

    p_transposed_ = Matrix(ring, reception.rows(), checks.columns() + leftovers * m);
    q_transposed_ = Matrix(ring, reception.erasures(), p_transposed_.columns());
    for (std::size_t i = 0; i < pivots; ++i) {
        copy_block(p_transposed_, i, 0, checks, reception.pivot_column(i), 0, 1, checks.columns());
    }
    q_transposed_.paste(0, 0, erasure_directions_ * checks);
    const Matrix seen = -(erasure_directions_ * reception.coefficients().row_range(pivots, leftovers).transposed());
    for (std::size_t j = 0; j < leftovers; ++j) {
        p_transposed_.set(pivots + j, checks.columns() + j * m, {1});
        copy_block(q_transposed_, 0, checks.columns() + j * m, seen, 0, j, seen.rows(), 1);
    }
}

std::optional<Matrix> CheckSystem::eliminate(const Matrix& locations, const Matrix& right) const {
    const Extension& extension = problem_.code.extension();
    Matrix unknowns = q_transposed_;
    unknowns.append_rows(locations * p_transposed_);
    Matrix system = side_by_side(extension.transpose(unknowns), right);
    if (!are_units(echelon_symbols(extension, system, unknowns.rows()), unknowns.rows())) return {};
    return system.column_range(unknowns.rows() * extension.m(), right.columns());
}

std::optional<Matrix> CheckSystem::remaining_checks(const Matrix& locations) const {
    const std::optional<Matrix> reduced = eliminate(locations, problem_.code.extension().transpose(p_transposed_));
    if (!reduced) return {};
    const std::size_t unknowns = q_transposed_.rows() + locations.rows();
    return reduced->row_range(unknowns, reduced->rows() - unknowns);
}

bool CheckSystem::can_hide_a_location(const Matrix& locations) const {
    const std::optional<Matrix> checks = remaining_checks(locations);
    return !checks || unseen_locations(problem_.code.extension(), *checks).rank() > locations.rows();
}

std::optional<CheckSystem::Solution> CheckSystem::solve(const Matrix& locations) const {
    const Reception& reception = problem_.reception;
    const std::size_t pivots = reception.free_rank();
    const std::size_t m = problem_.code.m();
    Matrix observed = problem_.code.syndromes(reception.word());
    observed.append_rows(reception.payload().row_range(pivots, reception.rows() - pivots));
    const std::optional<Matrix> values = eliminate(locations, observed);
    if (!values) return {};

    // Each unknown moves the word along one direction.
    Matrix directions = erasure_directions_;
    directions.resize_rows(directions.rows() + locations.rows());
    for (std::size_t i = 0; i < pivots; ++i) {
        copy_block(directions, reception.erasures(), reception.pivot_column(i), locations, 0, i, locations.rows(), 1);
    }
    Solution solution{reception.word(), std::vector<bool>(problem_.stripes(), true)};
    multiply(Mode::subtract, solution.codewords, 0, problem_.code.n(), directions.transposed(), *values,
             directions.rows());
    const Matrix unexplained = values->row_range(directions.rows(), values->rows() - directions.rows());
    if (unexplained.is_zero()) return solution;
    for (std::size_t stripe = 0; stripe < problem_.stripes(); ++stripe) {
        solution.fits[stripe] = unexplained.column_range(stripe * m, m).is_zero();
    }
    return solution;
}

Module unseen_locations(const Extension& extension, const Matrix& checks) {
    const Matrix images = extension.transpose(checks);
    return Module(
        image_of_kernel(side_by_side(images, Matrix::identity(images.ring(), images.rows())), images.columns()));
}

}  // namespace lrpcsim::detail
