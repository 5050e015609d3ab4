#pragma once

#include <optional>

#include "lrpcsim/extension.hpp"
#include "lrpcsim/linear_algebra.hpp"

// Linear algebra over S. Columns are counted in symbols.
namespace lrpcsim::detail {

// Like echelon(), over S, with pivots in the first `width` columns. Unit pivots are taken from the left, and have
// zeros above them too.
Pivots echelon_symbols(const Extension& extension, Matrix& matrix, std::size_t width);

// Adds rows to what echelon_symbols() made of all the columns, and drops those that come to zero.
void extend_echelon_symbols(const Extension& extension, Matrix& form, Pivots& pivots, Matrix rows);

// A matrix over R, taken as one over S.
Matrix as_symbols(const Extension& extension, const Matrix& matrix);
inline Matrix symbol_identity(const Extension& extension, std::size_t size) {
    return as_symbols(extension, Matrix::identity(extension.ring(), size));
}

// Whether the pivots are `count` units.
bool are_units(const Pivots& pivots, std::size_t count);

inline constexpr std::size_t largest_kept_multiples = std::size_t{16} << 20;

// x ↦ x·b over S for a fixed b. It keeps the multiples of b by powers of z, if they are small enough.
class FixedFactor {
  public:
    FixedFactor(Extension extension, Matrix b);
    Matrix multiply(const Matrix& x) const;

  private:
    Extension extension_;
    Matrix b_;
    Matrix multiples_;
};

}  // namespace lrpcsim::detail
