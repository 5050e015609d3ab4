#pragma once

#include <optional>

#include "lib/linalg/symbol_matrix.hpp"
#include "lib/ring/rows.hpp"
#include "lrpcsim/gabidulin.hpp"

// Kamche and Mouaha's Welch–Berlekamp-like decoder, which solves one linear system over S, as the reference.
namespace lrpcsim::detail {

// Some x with a·x = b, where system = [a | b] and b is one column; none if there is no solution.
inline std::optional<Matrix> solve_symbols(const Extension& extension, Matrix system) {
    const std::size_t m = extension.m();
    const std::size_t unknowns = system.columns() / m - 1;
    Pivots pivots = echelon_symbols(extension, system, unknowns);
    for (std::size_t i = 0; i < system.rows(); ++i) {
        const unsigned valuation = i < pivots.size() ? pivots[i].valuation : extension.ring().r();
        if (valuation == 0) continue;
        if (first_indivisible(system, i, unknowns * m, system.columns(), valuation) < system.columns()) return {};
        if (i < pivots.size()) divide_row(system, i, valuation);
    }
    // Dividing an equation by p^v keeps some of its solutions, and makes its pivot a unit.
    system.resize_rows(pivots.size());
    if (!are_units(pivots, pivots.size())) pivots = echelon_symbols(extension, system, unknowns);
    Matrix solution(extension.ring(), unknowns, m);
    for (std::size_t i = 0; i < pivots.size(); ++i)
        copy_block(solution, pivots[i].column, 0, system, i, unknowns * m, 1, m);
    return solution;
}

inline Matrix images_under(const Matrix& map, Matrix symbols, std::size_t count) {
    Matrix images(symbols.ring(), symbols.rows(), 0);
    for (std::size_t j = 0; j < count; ++j, symbols = symbols * map) images = side_by_side(images, symbols);
    return images;
}

// The codeword, for packets [a | y] that give this many equations.
inline std::optional<Matrix> decode_by_elimination(const GabidulinCode& code, const Matrix& a, const Matrix& y,
                                                   std::size_t equations) {
    const Extension& extension = code.extension();
    const Matrix sigma = extension.frobenius_matrix();
    const std::size_t k = code.k(), m = code.m();
    for (std::size_t t = std::min((equations - k) / 2, m - 1) + 1; t-- > 0;) {
        const std::optional<Matrix> solution = solve_symbols(
            extension, side_by_side(images_under(sigma, a * code.points(), k + t), images_under(sigma, y, t + 1)));
        if (!solution) break;
        Matrix rest = solution->row_range(0, k + t), quotient(code.ring(), k, m);
        for (std::size_t j = k; j-- > 0;) {
            Matrix term = rest.row(t + j);
            for (std::size_t i = 0; i < (m - t) % m; ++i) term = term * sigma;
            quotient.paste(j, 0, term);
            for (std::size_t i = 0; i < t; ++i, term = term * sigma)
                rest.paste(i + j, 0, rest.row(i + j) + extension.multiply(solution->row(k + t + i), term));
        }
        if (rest.row_range(0, t).is_zero())
            return extension.matrix_product(images_under(sigma, code.points(), k), quotient);
    }
    return {};
}

}  // namespace lrpcsim::detail
