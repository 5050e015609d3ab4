// The simplex method on a dense tableau. The programs are tiny, and every node of a live run must find the very same
// vertex, which no solver promises across its versions.
#include "channel/planning/simplex.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace lrpcsim::channel {
namespace {

constexpr double tiny = 1e-9;

using Tableau = std::vector<std::vector<double>>;

void exchange(Tableau& tableau, std::size_t row, std::size_t column) {
    std::vector<double>& pivot_row = tableau[row];
    const double pivot = std::exchange(pivot_row[column], 1);
    for (double& entry : pivot_row) entry /= pivot;
    for (std::vector<double>& other : tableau) {
        if (&other == &pivot_row || other[column] == 0) continue;
        const double factor = std::exchange(other[column], 0);
        for (std::size_t j = 0; j < other.size(); ++j) other[j] -= factor * pivot_row[j];
    }
}

}  // namespace

Optimum maximize(LinearProgram program) {
    const std::size_t rows = program.rows.size(), columns = program.values.size();
    // The rows and then the objective; a column for each variable and then the limits.
    Tableau tableau = std::move(program.rows);
    // Limits that differ by a hair leave no ties on which the method could go round in circles.
    for (std::size_t i = 0; i < rows; ++i) {
        const auto hair = double(1 + i * 7919 % 1009);
        tableau[i].resize(columns);
        tableau[i].push_back(program.limits[i] > 0 ? program.limits[i] * (1 - 1e-7 * hair / 1009) : 1e-9 * hair / 1009);
    }
    tableau.emplace_back(columns + 1);
    for (std::size_t j = 0; j < columns; ++j) tableau[rows][j] = -program.values[j];
    std::vector<std::size_t> of_column(columns), of_row(rows);  // the variables, and then each row's slack
    std::iota(of_column.begin(), of_column.end(), 0);
    std::iota(of_row.begin(), of_row.end(), columns);

    Optimum optimum{std::vector<double>(columns), std::vector<double>(rows)};
    for (std::size_t step = 0; step < 50 * (rows + columns); ++step, optimum.work += rows * columns) {
        const auto column =
            std::size_t(std::min_element(tableau[rows].begin(), tableau[rows].end() - 1) - tableau[rows].begin());
        if (tableau[rows][column] > -tiny * program.values[0]) break;
        const auto room = [&](std::size_t i) { return tableau[i][columns] / tableau[i][column]; };
        std::size_t row = rows;
        for (std::size_t i = 0; i < rows; ++i) {
            if (tableau[i][column] > tiny && (row == rows || room(i) < room(row))) row = i;
        }
        if (row == rows) break;
        exchange(tableau, row, column);
        std::swap(of_row[row], of_column[column]);
    }
    for (std::size_t i = 0; i < rows; ++i) {
        if (of_row[i] < columns) optimum.amounts[of_row[i]] = tableau[i][columns];
    }
    for (std::size_t j = 0; j < columns; ++j) {
        if (of_column[j] >= columns) optimum.prices[of_column[j] - columns] = std::max(0.0, tableau[rows][j]);
    }
    return optimum;
}

}  // namespace lrpcsim::channel
