#include "lib/ring/polynomial.hpp"

#include <algorithm>
#include <bit>

#include "lib/ring/lanes.hpp"
#include "lib/ring/rows.hpp"

namespace lrpcsim::detail {
namespace {

// Measured: below this many bytes of coefficients the additions cost more than the product that they save.
constexpr std::size_t karatsuba_bytes = 512;
constexpr std::size_t multiples_bytes = std::size_t{512} << 10;

// Coefficients [first, first + count), with zeros past the end.
Matrix slice(const Matrix& polynomial, std::size_t first, std::size_t count) {
    Matrix part(polynomial.ring(), 1, count);
    if (first < polynomial.columns()) {
        copy_block(part, 0, 0, polynomial, 0, first, 1, std::min(count, polynomial.columns() - first));
    }
    return part;
}

}  // namespace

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

Quotient::Quotient(const Matrix& modulus) : degree_(modulus.columns() - 1) {
    std::size_t length = degree_;
    while (length > 1 && modulus.at(0, length - 1) == Element{}) --length;
    tail_ = -modulus.column_range(0, length);
    for (std::size_t i = 0; i < length; ++i) integer_tail_ &= tail_.at(0, i) == Element{tail_.at(0, i)[0]};
    if (2 * length > degree_) high_powers_ = multiples(slice(tail_, 0, degree_), 0);
}

Matrix Quotient::multiply(const Matrix& a, const Matrix& b) const {
    const Matrix product = multiply_polynomials(a, b);
    Matrix rest = slice(product, 0, degree_);
    const Matrix high = slice(product, degree_, degree_);
    if (high_powers_.rows() > 0) return rest + high * high_powers_;
    const Matrix folded = multiply_schoolbook(tail_, high);
    rest += slice(folded, 0, degree_);
    return rest + slice(multiply_schoolbook(tail_, slice(folded, degree_, tail_.columns())), 0, degree_);
}

Matrix Quotient::power(const Matrix& a, std::uint64_t exponent) const {
    if (exponent == 0) return slice(Matrix::identity(a.ring(), 1), 0, degree_);
    Matrix result = a;
    for (int bit = static_cast<int>(std::bit_width(exponent)) - 2; bit >= 0; --bit) {
        result = multiply(result, result);
        if ((exponent >> bit) % 2 == 1) result = multiply(result, a);
    }
    return result;
}

Matrix Quotient::power_q(Matrix a) const {
    for (unsigned i = 0; i < a.ring().s(); ++i) a = power(a, a.ring().p());
    return a;
}

// All the multiples of a long row would not fit in cache, or for large m in memory, so they come in pieces.
void Quotient::add_multiples(Mode mode, Matrix& c, std::size_t first, std::size_t rows, Factors factors,
                             const Matrix& residues, std::size_t row) const {
    const std::size_t piece = std::max<std::size_t>(32, multiples_bytes / std::max<std::size_t>(1, c.row_bytes()));
    Matrix some;
    for (std::size_t done = 0; done < degree_; done += piece, factors.data += piece * c.ring().lane_bytes()) {
        const std::size_t count = std::min(piece + 1, degree_ - done);
        some = done == 0 ? multiples(residues, row, count) : multiples(some, piece, count);
        detail::multiply(mode, c, first, rows, factors, some, std::min(piece, count));
    }
}

Matrix Quotient::multiples(const Matrix& residues, std::size_t row, std::size_t count) const {
    const Ring& ring = residues.ring();
    const std::size_t columns = residues.columns();
    Matrix result = Matrix::uninitialized(ring, count, columns);
    copy_block(result, 0, 0, residues, row, 0, 1, columns);
    // The top coefficient of each residue waits at that residue's lowest place, and comes back times the tail.
    Matrix tops(ring, 2, columns);
    Factors tail(tail_);
    tail.integers = integer_tail_;
    with_lane_type(ring.lane_bytes(), [&]<class Lane>(Lane) {
        const std::size_t residue_bytes = degree_ * sizeof(Lane);
        const std::size_t used_bytes = columns * sizeof(Lane);
        const std::size_t plane_bytes = result.plane_bytes();
        const std::size_t row_bytes = result.row_bytes();
        std::byte* const top = tops.row_data(1);
        for (std::size_t j = 1; j < count && columns > 0; ++j) {
            const std::byte* const from = result.row_data(j - 1);
            std::byte* const to = result.row_data(j);
            std::memcpy(to + sizeof(Lane), from, row_bytes - sizeof(Lane));
            for (std::size_t plane = 0; plane < row_bytes; plane += plane_bytes) {
                for (std::size_t at = plane; at < plane + used_bytes; at += residue_bytes) {
                    store(top + at, load<Lane>(from + at + residue_bytes - sizeof(Lane)));
                    store(to + at, Lane{});
                }
                if (used_bytes < plane_bytes) store(to + plane + used_bytes, Lane{});
            }
            detail::multiply(Mode::add, result, j, 1, tail, Operands::shifts_of(tops, 1), tail_.columns());
        }
    });
    return result;
}

}  // namespace lrpcsim::detail
