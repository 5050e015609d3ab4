#include "channel/recipes/truth.hpp"

#include "lrpcsim/module.hpp"

namespace lrpcsim::channel {
namespace {

// Decoders treat a single stripe as a special case, so a narrowed packet keeps at least two.
constexpr std::size_t fewest_stripes = 2;
// Past this, testing the errors and starting over as they grow cost more than narrow packets save.
constexpr std::size_t most_stripes = 8;
// Without a code, this many more columns than errors leave them dependent with a chance below 2^−32.
constexpr std::size_t spare_columns = 32;

}  // namespace

Truth::Truth(const Scheme& scheme, Matrix message)
    : scheme_(scheme),
      rows_(std::make_shared<const Rows>(scheme.encode(std::move(message)))),
      errors_(scheme.shape().ring, 0, scheme.shape().symbols()),
      effects_(scheme.shape().ring, 0, 0) {}

const Rows& Truth::rows(View view) {
    if (view.columns == scheme_.shape().payload) return *rows_;
    const auto known = narrow_rows_.find(view);
    if (known != narrow_rows_.end()) return known->second;
    Rows narrow = view.has_zero_codeword ? Rows(Matrix(errors_.ring(), scheme_.size(), view.columns), nullptr)
                                         : rows_->narrowed(view.columns);
    return narrow_rows_.emplace(view, std::move(narrow)).first->second;
}

Matrix Truth::effects_of(const Matrix& errors, std::size_t first, std::size_t columns) const {
    return errors.column_range(scheme_.size() + first, columns) -
           scheme_.code()->combine(errors.column_range(0, scheme_.size()), rows_->message(first, columns));
}

Matrix Truth::effects(std::size_t columns) {
    const std::size_t count = effects_.rows(), width = effects_.columns();
    if (columns > width)
        effects_ = side_by_side(effects_, effects_of(errors_.row_range(0, count), width, columns - width));
    if (errors_.rows() > count)
        effects_.append_rows(effects_of(errors_.row_range(count, errors_.rows() - count), 0, effects_.columns()));
    return effects_.column_range(0, columns);
}

void Truth::add_error(const Matrix& error, Matrix& recipe) {
    if (!rows_) return;
    const std::size_t column = scheme_.size() + errors_.rows();
    errors_.append_rows(error);
    if (sufficient_columns_ < scheme_.shape().payload) sufficient_columns_ = 0;
    // Some room to spare saves relays from widening their stores for each error.
    if (column >= recipe.columns())
        recipe = side_by_side(recipe, Matrix(recipe.ring(), 1, (column | 31) + 1 - recipe.columns()));
    recipe.set(0, column, {1});
}

Matrix Truth::packets(const Matrix& recipes, View view) {
    const std::size_t n = scheme_.size(), columns = view.columns;
    const Matrix clean = recipes.column_range(0, n);
    Matrix packets = side_by_side(
        clean, view.has_zero_codeword ? Matrix(clean.ring(), clean.rows(), columns) : rows(view).combinations(clean));
    const std::size_t count = std::min(errors_.rows(), recipes.columns() - n);
    if (count == 0) return packets;
    Matrix errors = errors_.block(0, 0, count, n + columns);
    if (view.has_zero_codeword) errors.paste(0, n, effects(columns).row_range(0, count));
    return std::move(packets) + recipes.column_range(n, count) * errors;
}

// An error [a | y] acts as y − a·C. If a basis of the errors stays independent in some columns, then sending each of
// its rows there to the same row in full is the map that is wanted.
std::size_t Truth::sufficient_columns() {
    if (sufficient_columns_ > 0) return sufficient_columns_;
    const LinearCode* code = scheme_.code().get();
    const Module span(errors_);
    const Matrix basis = span.free_hull();
    const std::size_t payload = scheme_.shape().payload;
    const std::size_t columns = code != nullptr
                                    ? std::max(fewest_stripes, basis.rows()) * code->m()
                                    : (basis.rows() + 2 * spare_columns - 1) / spare_columns * spare_columns;
    if (4 * columns > 3 * payload || (code != nullptr && basis.rows() > most_stripes))
        return sufficient_columns_ = payload;
    if (basis.rows() == 0) return sufficient_columns_ = columns;
    const bool errors_are_a_basis = span.free_rank() == errors_.rows();
    const std::size_t independent =
        code != nullptr
            ? code->extension().free_rank(errors_are_a_basis ? effects(columns) : effects_of(basis, 0, columns))
            : free_rank(rows({columns}).errors_in(basis.column_range(0, scheme_.size() + columns)));
    return sufficient_columns_ = independent == basis.rows() ? columns : payload;
}

void Truth::forget() {
    rows_.reset();
    narrow_rows_.clear();
    errors_ = {};
    effects_ = {};
}

}  // namespace lrpcsim::channel
