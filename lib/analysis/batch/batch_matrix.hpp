#pragma once

#include <vector>

#include "lib/analysis/batch/slices.hpp"
#include "lrpcsim/matrix.hpp"

// Matrices over R with one value for each trial of a batch.
namespace lrpcsim::detail {

// A constant matrix, written out as the terms that make each plane of each row, or column, of a product with it.
using ConstantProduct = std::vector<std::vector<Term>>;

// The ring and the layout that the matrices of a batch share. A row is s planes of `pitch` slices.
class BatchRing {
  public:
    BatchRing(const Ring& ring, std::unique_ptr<const SliceArithmetic> slices, std::size_t pitch);

    const Ring& ring() const { return ring_; }
    const SliceArithmetic& slices() const { return *slices_; }
    const TrialMask& everywhere() const { return everywhere_; }
    std::size_t plane_bytes() const { return plane_bytes_; }
    std::size_t row_bytes() const { return plane_bytes_ * ring_.s(); }

    // For constant·X, and for X·constant.
    ConstantProduct on_the_left(const Matrix& constant) const { return write_out(constant, row_bytes()); }
    ConstantProduct on_the_right(const Matrix& constant) const {
        return write_out(constant.transposed(), slices_->slice_bytes);
    }
    // Takes a row to its s multiples by the powers of ξ, which generates R over Z/p^r.
    const ConstantProduct& powers_of_xi() const { return powers_of_xi_; }

  private:
    ConstantProduct write_out(const Matrix& constant, std::size_t step) const;

    const Ring& ring_;
    std::unique_ptr<const SliceArithmetic> slices_;
    TrialMask everywhere_;
    std::size_t plane_bytes_;
    ConstantProduct powers_of_xi_;
};

// A block of a batch's matrix. It owns nothing, and the operations act on the whole of it.
class BatchView {
  public:
    BatchView(const BatchRing& batch, std::byte* data, std::size_t rows, std::size_t columns)
        : batch_(&batch), data_(data), rows_(rows), columns_(columns) {}

    const BatchRing& batch() const { return *batch_; }
    std::size_t rows() const { return rows_; }
    std::size_t columns() const { return columns_; }
    BatchView block(std::size_t row, std::size_t column, std::size_t rows, std::size_t columns) const {
        return {*batch_, plane(row, 0) + column * batch_->slices().slice_bytes, rows, columns};
    }
    BatchView row_range(std::size_t first, std::size_t count) const { return block(first, 0, count, columns_); }
    BatchView column_range(std::size_t first, std::size_t count) const { return block(0, first, rows_, count); }
    BatchView row(std::size_t index) const { return row_range(index, 1); }
    BatchView at(std::size_t row, std::size_t column) const { return block(row, column, 1, 1); }
    Matrix of_trial(std::size_t trial) const;

    void clear() const;
    void randomize(Rng& rng) const;
    void copy(const BatchView& from) const;
    void copy(const BatchView& from, const TrialMask& where) const;
    // Sets the constant coefficient of the first entry.
    void assign(std::uint32_t value, const TrialMask& where) const { batch_->slices().assign(data_, value, where); }
    void divide(unsigned exponent, const TrialMask& where) const;
    // Sets one entry from a row: see SliceArithmetic::pick.
    void pick(const BatchView& row, std::span<const TrialMask> columns) const;
    TrialMask indivisible(unsigned exponent) const;
    TrialMask nonzero() const { return indivisible(batch_->ring().r()); }

    void assign_product(const ConstantProduct& left, const BatchView& right) const;
    void assign_product(const BatchView& left, const ConstantProduct& right) const;
    // Row i gains factors[i]·other, where `factors` is one row or one column.
    void add_outer_product(const BatchView& factors, const BatchView& other) const;

  private:
    std::byte* plane(std::size_t row, std::size_t index) const {
        return data_ + row * batch_->row_bytes() + index * batch_->plane_bytes();
    }
    std::size_t planes() const { return rows_ * batch_->ring().s(); }

    const BatchRing* batch_;
    std::byte* data_;
    std::size_t rows_;
    std::size_t columns_;
};

enum class Start { zero, unset };

// A view with memory of its own.
class BatchMatrix : private Buffer, public BatchView {
  public:
    BatchMatrix(const BatchRing& batch, std::size_t rows, std::size_t columns, Start start = Start::zero)
        : Buffer(rows * batch.row_bytes()), BatchView(batch, data(), rows, columns) {
        if (start == Start::zero) clear();
    }
};

}  // namespace lrpcsim::detail
