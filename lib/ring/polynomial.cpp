#include "lib/ring/polynomial.hpp"

#include <algorithm>

#include "lib/ring/lanes.hpp"
#include "lib/ring/rows.hpp"

namespace lrpcsim::detail {
namespace {

// Measured: below this many bytes of coefficients the additions cost more than the product that they save.
constexpr std::size_t karatsuba_bytes = 512;

}  // namespace

Matrix slice(const Matrix& polynomial, std::size_t first, std::size_t count) {
    Matrix part(polynomial.ring(), 1, count);
    if (first < polynomial.columns()) {
        copy_block(part, 0, 0, polynomial, 0, first, 1, std::min(count, polynomial.columns() - first));
    }
    return part;
}

Matrix multiply_schoolbook(const Matrix& a, const Matrix& b) {
    Matrix padded(a.ring(), 2, a.columns() + b.columns());
    padded.paste(1, 0, b);
    Matrix product = Matrix::uninitialized(a.ring(), 1, padded.columns());
    multiply(Mode::assign, product, 0, 1, a, Operands::shifts_of(padded, 1), a.columns());
    return product;
}

Matrix multiply_polynomials(const Matrix& a, const Matrix& b) {
    const Ring& ring = a.ring();
    const std::size_t length = a.columns();
    const bool in_doubles = ring.p() != 2 && ring.lane_bytes() > 1;
    if (length != b.columns() || length * (in_doubles ? 8 : ring.lane_bytes()) < karatsuba_bytes) {
        return multiply_schoolbook(a, b);
    }
    const std::size_t half = (length + 1) / 2;
    const Matrix a_low = slice(a, 0, half), a_high = slice(a, half, half);
    const Matrix b_low = slice(b, 0, half), b_high = slice(b, half, half);
    Matrix product = side_by_side(multiply_polynomials(a_low, b_low), multiply_polynomials(a_high, b_high));
    const Matrix middle = multiply_polynomials(a_low + a_high, b_low + b_high) - slice(product, 0, 2 * half) -
                          slice(product, 2 * half, 2 * half);
    product.paste(0, half, slice(product, half, 2 * half) + middle);
    return slice(product, 0, 2 * length);
}

// Rows 1 and 3 each hold a cofactor and then its remainder, so that one shifted row operation serves both. Only
// values mod p matter: a remainder's length counts up to its last unit, and what lies above that is left alone.
Matrix inverse_mod_p(const Matrix& a, const Matrix& modulus) {
    const Ring& ring = a.ring();
    const std::size_t m = a.columns(), lane = ring.lane_bytes();
    struct Remainder {
        std::size_t row, end;
    };
    Matrix rows(ring, 4, 2 * m + 2), factor(ring, 1, 1);
    rows.paste(1, m + 1, modulus);
    rows.paste(3, m + 1, a);
    rows.set(3, 0, {1});
    const auto trim = [&](Remainder& x) {
        while (x.end > m + 1 && !is_unit_at(rows, x.row, x.end - 1)) --x.end;
    };
    Remainder longer{1, 2 * m + 2}, shorter{3, 2 * m + 1};
    for (trim(shorter); shorter.end > m + 1; std::swap(longer, shorter)) {
        normalize_row(rows, shorter.row, shorter.end - 1, 0);
        if (shorter.end == m + 2) return rows.block(shorter.row, 0, 1, m);
        for (; longer.end >= shorter.end; --longer.end, trim(longer)) {
            for (std::size_t plane = 0; plane < ring.planes(); ++plane) {
                const std::byte* leading =
                    rows.row_data(longer.row) + plane * rows.plane_bytes() + (longer.end - 1) * lane;
                store_lane(factor.row_data(0) + plane * factor.plane_bytes(), lane, load_lane(leading, lane));
            }
            multiply(Mode::subtract, rows, longer.row, 1, factor,
                     Operands::shifts_of(rows, shorter.row, longer.end - shorter.end), 1);
        }
    }
    return {ring, 0, m};
}

}  // namespace lrpcsim::detail
