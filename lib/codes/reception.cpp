#include "lib/codes/reception.hpp"

#include <algorithm>

#include "lib/linalg/echelon.hpp"
#include "lib/ring/rows.hpp"

namespace lrpcsim::detail {
namespace {

// Clears the columns of a reduced form's unit pivots, and returns whether that changed anything.
bool clear_pivot_columns(Matrix& rows, const Matrix& form, const Pivots& pivots) {
    if (rows.rows() == 0 || pivots.empty()) return false;
    const Matrix factors = pivot_columns(rows, pivots);
    if (factors.is_zero()) return false;
    multiply(Mode::subtract, rows, 0, rows.rows(), factors, form, pivots.size());
    return true;
}

unsigned least_valuation(const Matrix& rows) {
    unsigned least = rows.ring().r();
    for (std::size_t i = 0; i < rows.rows(); ++i) {
        while (least > 0 && first_indivisible(rows, i, 0, rows.columns(), least) < rows.columns()) --least;
    }
    return least;
}

}  // namespace

Reception::Reception(Matrix packets, std::size_t n)
    : n_(n), payload_at_(n), reduced_(packets.ring(), 0, packets.columns()), leftovers_(reduced_) {
    add(std::move(packets));
}

Reception::Reception(const Matrix& word)
    : n_(word.rows()), payload_at_(0), reduced_(word), pivots_(n_), leftovers_(word.ring(), 0, word.columns()) {
    for (std::size_t i = 0; i < n_; ++i) pivots_[i].column = i;
}

void Reception::add(Matrix packets) {
    coefficients_.reset();
    clear_pivot_columns(packets, reduced_, pivots_);
    const Pivots found = reduce_units(packets, n_);
    clear_pivot_columns(reduced_, packets, found);
    const bool disturbed = clear_pivot_columns(leftovers_, packets, found);
    if (disturbed || packets.rows() > found.size())
        add_leftovers(packets.row_range(found.size(), packets.rows() - found.size()),
                      disturbed ? 0 : leftovers_.rows());
    packets.resize_rows(found.size());
    if (pivots_.empty()) {
        reduced_ = std::move(packets);
    } else {
        reduced_.append_rows(packets);
    }
    pivots_.insert(pivots_.end(), found.begin(), found.end());
}

// The first `settled` leftovers are in echelon form. They stay as they are, but for those that a new row's pivot
// has to go before.
void Reception::add_leftovers(Matrix rows, std::size_t settled) {
    leftover_pivots_.resize(settled);
    reduce_by(rows, leftovers_, leftover_pivots_);
    const unsigned valuation = least_valuation(rows);
    while (settled > 0 && leftover_pivots_[settled - 1].valuation > valuation) --settled;
    Matrix unsettled = leftovers_.row_range(settled, leftovers_.rows() - settled);
    unsettled.append_rows(rows);
    const Pivots found = echelon(unsettled, unsettled.columns());
    unsettled.resize_rows(found.size());
    leftovers_.resize_rows(settled);
    leftovers_.append_rows(unsettled);
    leftover_pivots_.resize(settled);
    leftover_pivots_.insert(leftover_pivots_.end(), found.begin(), found.end());

    bool have_coefficients = false;
    for (std::size_t i = deviations_ ? 0 : settled; i < leftovers_.rows(); ++i)
        have_coefficients |= !is_zero_between(leftovers_, i, 0, n_);
    deviations_.reset();
    if (have_coefficients) deviations_ = Module(image_of_kernel(leftovers_, n_)).basis();
}

std::size_t Reception::information() const {
    std::size_t digits = rows() * reduced_.ring().r();
    for (const Pivot& pivot : leftover_pivots_) digits -= pivot.valuation;
    return digits;
}

Matrix Reception::columns(std::size_t first, std::size_t count) const {
    Matrix part(reduced_.ring(), rows(), count);
    copy_block(part, 0, 0, reduced_, 0, first, reduced_.rows(), count);
    copy_block(part, reduced_.rows(), 0, leftovers_, 0, first, leftovers_.rows(), count);
    return part;
}

const Matrix& Reception::coefficients() const {
    if (!coefficients_) coefficients_ = payload_at_ == 0 ? Matrix::identity(reduced_.ring(), n_) : columns(0, n_);
    return *coefficients_;
}

Matrix Reception::word(std::size_t first, std::size_t count) const {
    std::size_t in_place = 0;
    while (in_place < free_rank() && pivots_[in_place].column == in_place) ++in_place;
    if (in_place == n_) return reduced_.column_range(payload_at_ + first, count);
    Matrix word(reduced_.ring(), n_, count);
    for (std::size_t i = 0; i < free_rank(); ++i)
        copy_block(word, pivots_[i].column, 0, reduced_, i, n_ + first, 1, count);
    return word;
}

Matrix Reception::deviations(std::size_t first, std::size_t count) const {
    const Matrix& rows = deviation_rows();
    return rows.column_range(rows.columns() - width() + first, count);
}

}  // namespace lrpcsim::detail
