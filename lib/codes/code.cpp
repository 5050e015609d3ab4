#include "lrpcsim/code.hpp"

#include <algorithm>

#include "lib/codes/sizes.hpp"
#include "lib/codes/systematic_form.hpp"
#include "lib/linalg/echelon.hpp"
#include "lib/ring/rows.hpp"

namespace lrpcsim {

using detail::copy_block;
using detail::require;

namespace detail {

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

namespace {

std::size_t blocks_in(const Matrix& checks, std::size_t m) {
    const std::size_t n = checks.rows(), width = checks.columns();
    for (std::size_t blocks = width / m; blocks > 1; --blocks) {
        bool fits = n % blocks == 0 && width / m % blocks == 0;
        for (std::size_t i = 0; fits && i < n; ++i) {
            const std::size_t first = i / (n / blocks) * (width / blocks);
            fits = detail::is_zero_between(checks, i, 0, first) &&
                   detail::is_zero_between(checks, i, first + width / blocks, width);
        }
        if (fits) return blocks;
    }
    return 1;
}

}  // namespace

LinearCode::LinearCode(Extension extension, Matrix transposed_parity_check)
    : extension_(std::move(extension)), checks_(std::move(transposed_parity_check)), blocks_(blocks_in(checks_, m())) {}

LinearCode::~LinearCode() = default;

const detail::SystematicForm& LinearCode::systematic_form() const {
    if (!has_systematic_.load(std::memory_order_acquire)) {
        const std::lock_guard lock(systematic_guard_);
        if (!systematic_) systematic_ = detail::SystematicForm::of(*this);
        has_systematic_.store(true, std::memory_order_release);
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
        copy_block(codewords, form.parity_rows[i].column, 0, parity, i, 0, 1, width);
    return codewords;
}

Matrix LinearCode::messages_of(const Matrix& codewords) const {
    require(&codewords.ring() == &ring() && codewords.rows() == n(), "a codeword has n symbols");
    return detail::gather_rows(codewords, systematic_form().data_rows);
}

Matrix LinearCode::combine(const Matrix& coefficients, const Matrix& messages) const {
    require(coefficients.columns() == n() && messages.rows() == k(),
            "a combination has n coefficients, and a message k symbols");
    return extension_.matrix_product(coefficients * systematic_form().generator, messages);
}

Matrix LinearCode::syndromes(const Matrix& words) const {
    return extension_.matrix_product(extension_.transpose(checks_), words);
}

}  // namespace lrpcsim
