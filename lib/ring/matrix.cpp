#include "lrpcsim/matrix.hpp"

#include <algorithm>

#include "lib/ring/lanes.hpp"
#include "lib/ring/rows.hpp"

namespace lrpcsim {

using detail::Mode;
using detail::require;

namespace {

void require_reduced(const Ring& ring, const Element& value) {
    for (unsigned i = 0; i < ring.s(); ++i) require(value[i] < ring.characteristic(), "coefficients must be below p^r");
}

void accumulate(Mode mode, Matrix& sum, const Matrix& term) {
    require(&sum.ring() == &term.ring() && sum.rows() == term.rows() && sum.columns() == term.columns(),
            "a sum needs matrices of one shape and ring");
    alignas(4) static constexpr std::array<std::byte, 4> one{std::byte{1}};
    detail::multiply_lanes(sum.ring().tables().modulus, {mode, sum.row_data(0), 0, one.data(), 0, 0, term.row_data(0),
                                                         0, 1, 1, sum.rows() * sum.row_bytes()});
}

}  // namespace

Matrix Matrix::uninitialized(const Ring& ring, std::size_t rows, std::size_t columns) {
    Matrix matrix;
    matrix.ring_ = &ring;
    matrix.rows_ = rows;
    matrix.columns_ = columns;
    matrix.plane_bytes_ = detail::whole_blocks(columns * ring.lane_bytes());
    matrix.row_bytes_ = matrix.plane_bytes_ * ring.planes();
    matrix.buffer_ = detail::Buffer(rows * matrix.row_bytes_);
    return matrix;
}

Matrix::Matrix(const Ring& ring, std::size_t rows, std::size_t columns) : Matrix(uninitialized(ring, rows, columns)) {
    std::memset(buffer_.data(), 0, rows * row_bytes_);
}

Matrix::Matrix(const Ring& ring, std::initializer_list<std::initializer_list<std::uint64_t>> rows)
    : Matrix(ring, rows.size(), std::empty(rows) ? 0 : rows.begin()->size()) {
    for (std::size_t i = 0; i < rows_; ++i) {
        const auto& entries = rows.begin()[i];
        require(entries.size() == columns_, "rows must have one length");
        for (std::size_t j = 0; j < columns_; ++j) set(i, j, ring.from_integer(entries.begin()[j]));
    }
}

Matrix::Matrix(const Matrix& other) {
    if (other.ring_ == nullptr) return;
    *this = uninitialized(*other.ring_, other.rows_, other.columns_);
    std::memcpy(buffer_.data(), other.buffer_.data(), rows_ * row_bytes_);
}

Matrix Matrix::identity(const Ring& ring, std::size_t size) {
    Matrix matrix(ring, size, size);
    for (std::size_t i = 0; i < size; ++i) matrix.row_data(i)[i * ring.lane_bytes()] = std::byte{1};
    return matrix;
}

Matrix Matrix::random(const Ring& ring, std::size_t rows, std::size_t columns, Rng& rng) {
    Matrix matrix = uninitialized(ring, rows, columns);
    for (std::size_t i = 0; i < rows; ++i) detail::fill_random(matrix, i, columns, rng);
    return matrix;
}

Element Matrix::at(std::size_t row, std::size_t column) const {
    require(row < rows_ && column < columns_, "the entry must lie inside the matrix");
    const std::size_t lane = ring_->lane_bytes();
    const std::byte* first = row_data(row) + column * lane;
    if (ring_->tables().modulus.packed()) return detail::packed_element(*ring_, detail::load<std::uint8_t>(first));
    Element value{};
    for (unsigned i = 0; i < ring_->s(); ++i) value[i] = detail::load_lane(first + i * plane_bytes_, lane);
    return value;
}

void Matrix::set(std::size_t row, std::size_t column, const Element& value) {
    require(row < rows_ && column < columns_, "the entry must lie inside the matrix");
    require_reduced(*ring_, value);
    const std::size_t lane = ring_->lane_bytes();
    std::byte* first = row_data(row) + column * lane;
    if (ring_->tables().modulus.packed()) return detail::store(first, detail::packed_lane(*ring_, value));
    for (unsigned i = 0; i < ring_->s(); ++i) detail::store_lane(first + i * plane_bytes_, lane, value[i]);
}

void Matrix::make_unit(std::size_t row, std::size_t column) {
    require(row < rows_ && column < columns_, "the entry must lie inside the matrix");
    const Ring& ring = *ring_;
    const std::size_t lane = ring.lane_bytes();
    std::byte* const constant = row_data(row) + column * lane;
    const std::uint32_t value = detail::load_lane(constant, lane);
    std::uint32_t residues = 0;
    for (unsigned i = 0; i < ring.s(); ++i) {
        const std::uint32_t digit =
            ring.planes() == 1 ? value >> i * ring.r() : detail::load_lane(constant + i * plane_bytes_, lane);
        residues |= ring.p() == 2 ? digit % 2 : digit % ring.p();
    }
    detail::store_lane(constant, lane, value + (residues == 0 ? 1 : 0));
}

bool Matrix::is_zero() const {
    std::uint64_t any = 0;
    for (std::size_t at = 0; at < rows_ * row_bytes_; at += 8) any |= detail::load<std::uint64_t>(buffer_.data() + at);
    return any == 0;
}

bool Matrix::operator==(const Matrix& other) const {
    return ring_ == other.ring_ && rows_ == other.rows_ && columns_ == other.columns_ &&
           (rows_ == 0 || std::memcmp(buffer_.data(), other.buffer_.data(), rows_ * row_bytes_) == 0);
}

bool Matrix::has_row(std::size_t row, const Matrix& other, std::size_t other_row) const {
    require(row < rows_ && other_row < other.rows_, "the rows must lie inside the matrices");
    return ring_ == other.ring_ && columns_ == other.columns_ &&
           std::memcmp(row_data(row), other.row_data(other_row), row_bytes_) == 0;
}

Matrix Matrix::block(std::size_t row, std::size_t column, std::size_t rows, std::size_t columns) const {
    require(row + rows <= rows_ && column + columns <= columns_, "the block must lie inside the matrix");
    Matrix part = columns == columns_ ? uninitialized(*ring_, rows, columns) : Matrix(*ring_, rows, columns);
    detail::copy_block(part, 0, 0, *this, row, column, rows, columns);
    return part;
}

void Matrix::paste(std::size_t row, std::size_t column, const Matrix& source) {
    require(ring_ == source.ring_ && row + source.rows_ <= rows_ && column + source.columns_ <= columns_,
            "the block must have the matrix's ring and lie inside it");
    if (&source != this) detail::copy_block(*this, row, column, source, 0, 0, source.rows_, source.columns_);
}

void Matrix::reserve_rows(std::size_t rows) {
    if (rows * row_bytes_ <= buffer_.size()) return;
    detail::Buffer larger(std::max(rows, rows_ + rows_ / 4) * row_bytes_);
    std::memcpy(larger.data(), buffer_.data(), rows_ * row_bytes_);
    buffer_ = std::move(larger);
}

void Matrix::resize_rows(std::size_t rows) {
    reserve_rows(rows);
    if (rows > rows_) std::memset(row_data(rows_), 0, (rows - rows_) * row_bytes_);
    rows_ = rows;
}

void Matrix::append_rows(const Matrix& source) {
    require(ring_ == source.ring_ && columns_ == source.columns_, "new rows must have the matrix's length and ring");
    const std::size_t added = source.rows_;
    reserve_rows(rows_ + added);
    std::memcpy(row_data(rows_), source.buffer_.data(), added * row_bytes_);
    rows_ += added;
}

void Matrix::swap_rows(std::size_t a, std::size_t b) {
    require(a < rows_ && b < rows_, "the rows must lie inside the matrix");
    if (a != b) std::swap_ranges(row_data(a), row_data(a + 1), row_data(b));
}

Matrix Matrix::transposed() const {
    Matrix result(*ring_, columns_, rows_);
    detail::with_lane_type(ring_->lane_bytes(), [&]<class Lane>(Lane) {
        const std::size_t count = columns_;
        const std::size_t step = result.row_bytes_;
        for (std::size_t i = 0; i < rows_; ++i) {
            for (unsigned plane = 0; plane < ring_->planes(); ++plane) {
                const std::byte* from = row_data(i) + plane * plane_bytes_;
                std::byte* to = result.row_data(0) + plane * result.plane_bytes_ + i * sizeof(Lane);
                for (std::size_t j = 0; j < count; ++j)
                    std::memcpy(to + j * step, from + j * sizeof(Lane), sizeof(Lane));
            }
        }
    });
    return result;
}

Matrix Matrix::reshaped(std::size_t columns) const {
    if (columns == columns_) return *this;
    const std::size_t piece = std::min(columns, columns_);
    require(piece > 0 && std::max(columns, columns_) % piece == 0 && rows_ * columns_ % columns == 0,
            "one row length must divide the other, and the entries must fill whole rows");
    Matrix result(*ring_, rows_ * columns_ / columns, columns);
    const std::size_t pieces_per_long_row = std::max(columns, columns_) / piece;
    for (std::size_t long_row = 0, short_row = 0; long_row < std::min(rows_, result.rows_); ++long_row) {
        for (std::size_t j = 0; j < pieces_per_long_row; ++j, ++short_row) {
            if (columns < columns_) {
                detail::copy_block(result, short_row, 0, *this, long_row, j * piece, 1, piece);
            } else {
                detail::copy_block(result, long_row, j * piece, *this, short_row, 0, 1, piece);
            }
        }
    }
    return result;
}

Matrix& Matrix::operator+=(const Matrix& other) {
    accumulate(Mode::add, *this, other);
    return *this;
}

Matrix& Matrix::operator-=(const Matrix& other) {
    accumulate(Mode::subtract, *this, other);
    return *this;
}

Matrix& Matrix::operator*=(const Element& factor) {
    require_reduced(*ring_, factor);
    for (std::size_t i = 0; i < rows_; ++i) detail::scale_row(*this, i, factor);
    return *this;
}

Matrix operator+(Matrix a, const Matrix& b) {
    a += b;
    return a;
}

Matrix operator-(Matrix a, const Matrix& b) {
    a -= b;
    return a;
}

Matrix operator-(const Matrix& a) {
    return Matrix(a.ring(), a.rows(), a.columns()) - a;
}

Matrix operator*(const Matrix& a, const Matrix& b) {
    require(&a.ring() == &b.ring() && a.columns() == b.rows(), "a product needs matching sizes and one ring");
    Matrix product = Matrix::uninitialized(a.ring(), a.rows(), b.columns());
    detail::multiply(Mode::assign, product, 0, a.rows(), a, b, a.columns());
    return product;
}

Matrix side_by_side(const Matrix& left, const Matrix& right) {
    require(left.rows() == right.rows(), "matrices side by side need the same number of rows");
    Matrix both(left.ring(), left.rows(), left.columns() + right.columns());
    both.paste(0, 0, left);
    both.paste(0, left.columns(), right);
    return both;
}

}  // namespace lrpcsim
