#include "channel/simulation/truth.hpp"

#include "lrpcsim/module.hpp"

namespace lrpcsim::channel {
namespace {

// Decoders take a lone stripe for a special case.
constexpr std::size_t fewest_stripes = 2;
// Past this, testing the errors and starting over as they grow cost more than narrow packets save.
constexpr std::size_t most_stripes = 8;
// Without a code, this many more columns than errors leave them dependent with a chance below 2^−32.
constexpr std::size_t spare_columns = 32;

}  // namespace

Truth::Truth(const Scheme& scheme, Matrix message, Time now)
    : started(now),
      scheme_(scheme),
      rows_(std::make_shared<const Rows>(scheme.encode(std::move(message)))),
      errors_(scheme.shape().ring, 0, scheme.shape().symbols()) {}

const Rows& Truth::rows(std::size_t columns) {
    if (columns == scheme_.shape().payload) return *rows_;
    const auto known = narrow_rows_.find(columns);
    return known != narrow_rows_.end() ? known->second
                                       : narrow_rows_.emplace(columns, rows_->narrowed(columns)).first->second;
}

void Truth::add_error(const Matrix& error, Matrix& recipe) {
    if (!rows_) return;
    const std::size_t column = scheme_.size() + errors_.rows();
    errors_.append_rows(error);
    if (telling_ < scheme_.shape().payload) telling_ = 0;
    // Some room to spare saves relays from widening their stores for each error.
    if (column >= recipe.columns())
        recipe = side_by_side(recipe, Matrix(recipe.ring(), 1, (column | 31) + 1 - recipe.columns()));
    recipe.set(0, column, {1});
}

Matrix Truth::packets(const Matrix& recipes, std::size_t columns) {
    const std::size_t n = scheme_.size();
    const Matrix clean = recipes.column_range(0, n);
    Matrix packets = side_by_side(clean, rows(columns).combinations(clean));
    if (const std::size_t count = std::min(errors_.rows(), recipes.columns() - n); count > 0)
        packets += recipes.column_range(n, count) * errors_.block(0, 0, count, n + columns);
    return packets;
}

// An error [a | y] acts as y − a·C. If a basis of the errors stays independent in some columns, then sending each of
// its rows there to the same row in full is the map that is wanted.
std::size_t Truth::telling_columns() {
    if (telling_ > 0) return telling_;
    const LinearCode* code = scheme_.code().get();
    const Matrix basis = Module(errors_).free_hull();
    const std::size_t payload = scheme_.shape().payload;
    const std::size_t columns = code != nullptr
                                    ? std::max(fewest_stripes, basis.rows()) * code->m()
                                    : (basis.rows() + 2 * spare_columns - 1) / spare_columns * spare_columns;
    if (4 * columns > 3 * payload || (code != nullptr && basis.rows() > most_stripes)) return telling_ = payload;
    if (basis.rows() == 0) return telling_ = columns;
    const Matrix acting = rows(columns).errors_in(basis.column_range(0, scheme_.size() + columns));
    const std::size_t independent = code != nullptr ? code->extension().free_rank(acting) : free_rank(acting);
    return telling_ = independent == basis.rows() ? columns : payload;
}

void Truth::forget() {
    rows_.reset();
    narrow_rows_.clear();
    errors_ = {};
}

}  // namespace lrpcsim::channel
