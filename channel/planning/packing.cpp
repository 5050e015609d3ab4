// The simplex method on a dense tableau. The programs are tiny, and every node of a live run must find the very same
// vertex, which no solver promises across its versions.
#include "channel/planning/packing.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <utility>

namespace lrpcsim::channel {
namespace {

constexpr double tiny = 1e-9;

using Tableau = std::vector<std::vector<double>>;

// Of the items that lie in the same sets, only the scarcest can bind.
std::vector<std::size_t> binding_items(const std::vector<std::vector<std::size_t>>& sets,
                                       const std::vector<double>& capacities) {
    std::map<std::size_t, std::vector<std::size_t>> sets_of;
    for (std::size_t j = 0; j < sets.size(); ++j) {
        for (const std::size_t item : sets[j]) sets_of[item].push_back(j);
    }
    std::map<std::vector<std::size_t>, std::size_t> scarcest;
    for (const auto& [item, in] : sets_of) {
        std::size_t& known = scarcest.try_emplace(in, item).first->second;
        if (capacities[item] < capacities[known]) known = item;
    }
    std::vector<std::size_t> items;
    items.reserve(scarcest.size());
    for (const auto& entry : scarcest) items.push_back(entry.second);
    std::ranges::sort(items);
    return items;
}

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

Packing best_packing(const std::vector<std::vector<std::size_t>>& sets, const std::vector<double>& values,
                     const std::vector<double>& capacities) {
    const std::vector<std::size_t> items = binding_items(sets, capacities);
    const std::size_t rows = items.size(), columns = sets.size();
    // A row for each item and then the objective; a column for each set and then the capacities.
    Tableau tableau(rows + 1, std::vector<double>(columns + 1));
    for (std::size_t j = 0; j < columns; ++j) {
        tableau[rows][j] = -values[j];
        for (const std::size_t item : sets[j]) {
            if (const auto at = std::ranges::lower_bound(items, item); at != items.end() && *at == item)
                tableau[at - items.begin()][j] = 1;
        }
    }
    // Capacities that differ by a hair leave no ties on which the method could go round in circles.
    for (std::size_t i = 0; i < rows; ++i)
        tableau[i][columns] = capacities[items[i]] * (1 - 1e-7 * double(1 + i * 7919 % 1009) / 1009);
    std::vector<std::size_t> of_column(columns), of_row(rows);  // variables: the sets, and then each item's slack
    std::iota(of_column.begin(), of_column.end(), 0);
    std::iota(of_row.begin(), of_row.end(), columns);

    Packing packing{std::vector<double>(columns), std::vector<double>(capacities.size())};
    for (std::size_t step = 0; step < 50 * (rows + columns); ++step, packing.work += rows * columns) {
        const auto column =
            std::size_t(std::min_element(tableau[rows].begin(), tableau[rows].end() - 1) - tableau[rows].begin());
        if (tableau[rows][column] > -tiny * values[0]) break;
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
        if (of_row[i] < columns) packing.amounts[of_row[i]] = tableau[i][columns];
    }
    for (std::size_t j = 0; j < columns; ++j) {
        if (of_column[j] >= columns) packing.prices[items[of_column[j] - columns]] = std::max(0.0, tableau[rows][j]);
    }
    return packing;
}

}  // namespace lrpcsim::channel
