#include "lib/codes/systematic_form.hpp"

#include <algorithm>

#include "lib/linalg/echelon.hpp"

namespace lrpcsim::detail {

std::unique_ptr<const SystematicForm> SystematicForm::of(const LinearCode& code) {
    const Extension& extension = code.extension();
    const std::size_t n = code.n();
    // Pivots are taken from the left, so reversing H puts the parity symbols as late as they can be.
    Matrix reversed = code.transposed_parity_check();
    for (std::size_t j = 0; j < n / 2; ++j) reversed.swap_rows(j, n - 1 - j);
    Matrix form = extension.transpose(reversed);
    Pivots parity_rows = echelon_symbols(extension, form, n);
    if (!are_units(parity_rows, n - code.k())) {
        throw ParameterError("h", "the parity-check matrix lacks full free rank n − k over S; draw a new code");
    }
    for (Pivot& row : parity_rows) row.column = n - 1 - row.column;
    reversed = extension.transpose(form);
    for (std::size_t j = 0; j < n / 2; ++j) reversed.swap_rows(j, n - 1 - j);

    const Pivots data_rows = other_columns(parity_rows, n);
    Matrix parity = -gather_rows(reversed, data_rows);
    Matrix generator = scatter_rows(extension.transpose(parity), parity_rows, n);
    std::vector<std::size_t> information_set;
    for (const Pivot& row : data_rows) {
        generator.set(row.column, information_set.size() * code.m(), {1});
        information_set.push_back(row.column);
    }
    return std::make_unique<SystematicForm>(
        SystematicForm{information_set, data_rows, parity_rows, std::move(generator), {extension, std::move(parity)}});
}

}  // namespace lrpcsim::detail
