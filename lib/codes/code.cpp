#include "lrpcsim/code.hpp"

#include <algorithm>

#include "lib/codes/sizes.hpp"
#include "lib/linalg/symbol_matrix.hpp"
#include "lib/ring/rows.hpp"

namespace lrpcsim {

using detail::copy_block;
using detail::require;

namespace detail {

struct SystematicForm {
    std::vector<std::size_t> information_set;
    std::vector<std::size_t> parity_set;
    FixedFactor parity;  // a message, as a row, times this gives its parity symbols
};

void check_sizes(const CodeParameters& parameters) {
    const auto& [p, r, s, m, n, k, lambda] = parameters;
    using std::to_string;
    Ring::get(p, r, s);
    if (m < 1 || m > max_m) {
        throw ParameterError("m", "m = " + to_string(m) + " is out of range; use 1 to " + to_string(max_m));
    }
    if (n < 2 || n > max_n) {
        throw ParameterError("n", "n = " + to_string(n) + " is out of range; use 2 to " + to_string(max_n));
    }
    if (k < 1 || k >= n) {
        throw ParameterError("k", "k = " + to_string(k) + " is out of range; with n = " + to_string(n) +
                                      " use k from 1 to " + to_string(n - 1));
    }
}

}  // namespace detail

LinearCode::LinearCode(Extension extension, Matrix transposed_parity_check)
    : extension_(std::move(extension)), checks_(std::move(transposed_parity_check)) {}

LinearCode::~LinearCode() = default;

const detail::SystematicForm& LinearCode::systematic_form() const {
    std::call_once(systematic_once_, [&] {
        // Pivots are taken from the left, so reversing H puts the parity symbols as late as they can be.
        Matrix reversed = checks_;
        for (std::size_t j = 0; j < n() / 2; ++j) reversed.swap_rows(j, n() - 1 - j);
        Matrix form = extension_.transpose(reversed);
        const detail::Pivots pivots = detail::echelon_symbols(extension_, form, n());
        if (!detail::are_units(pivots, n() - k())) return;
        std::vector<std::size_t> parity_set, information_set;
        for (const auto& pivot : pivots) parity_set.push_back(n() - 1 - pivot.column);
        reversed = extension_.transpose(form);
        Matrix parity(ring(), 0, checks_.columns());
        for (std::size_t j = 0; j < n(); ++j) {
            if (std::count(parity_set.begin(), parity_set.end(), j) > 0) continue;
            information_set.push_back(j);
            parity.append_rows(-reversed.row(n() - 1 - j));
        }
        systematic_ = std::make_unique<detail::SystematicForm>(
            detail::SystematicForm{information_set, parity_set, {extension_, std::move(parity)}});
    });
    if (!systematic_) {
        throw ParameterError("h", "the parity-check matrix lacks full free rank n − k over S; draw a new code");
    }
    return *systematic_;
}

const std::vector<std::size_t>& LinearCode::information_set() const {
    return systematic_form().information_set;
}

Matrix LinearCode::encode(const Matrix& messages) const {
    require(messages.rows() == k(), "a message has k symbols");
    const detail::SystematicForm& form = systematic_form();
    const Matrix parity = extension_.transpose(form.parity.multiply(extension_.transpose(messages)));
    const std::size_t width = messages.columns();
    Matrix codewords = Matrix::uninitialized(ring(), n(), width);
    for (std::size_t i = 0; i < messages.rows(); ++i)
        copy_block(codewords, form.information_set[i], 0, messages, i, 0, 1, width);
    for (std::size_t i = 0; i < parity.rows(); ++i)
        copy_block(codewords, form.parity_set[i], 0, parity, i, 0, 1, width);
    return codewords;
}

Matrix LinearCode::messages_of(const Matrix& codewords) const {
    require(&codewords.ring() == &ring() && codewords.rows() == n(), "a codeword has n symbols");
    const std::vector<std::size_t>& rows = information_set();
    Matrix messages = Matrix::uninitialized(ring(), rows.size(), codewords.columns());
    for (std::size_t i = 0; i < rows.size(); ++i)
        copy_block(messages, i, 0, codewords, rows[i], 0, 1, codewords.columns());
    return messages;
}

Matrix LinearCode::syndromes(const Matrix& words) const {
    return extension_.matrix_product(extension_.transpose(checks_), words);
}

}  // namespace lrpcsim
