#include "lib/analysis/batch/batch_matrix.hpp"

#include <algorithm>
#include <cstring>

namespace lrpcsim::detail {

// An odd pitch spreads the rows over the cache's sets.
BatchRing::BatchRing(const Ring& ring, std::unique_ptr<const SliceArithmetic> slices, std::size_t pitch)
    : ring_(ring),
      slices_(std::move(slices)),
      everywhere_(TrialMask::first(slices_->trials)),
      plane_bytes_((pitch | 1) * slices_->slice_bytes) {
    Matrix powers(ring, ring.s(), 1);
    for (unsigned i = 0; i < ring.s(); ++i) {
        Element power{};
        power[i] = 1;
        powers.set(i, 0, power);
    }
    powers_of_xi_ = on_the_left(powers);
}

ConstantProduct BatchRing::write_out(const Matrix& constant, std::size_t step) const {
    const unsigned s = ring_.s();
    ConstantProduct product(constant.rows() * s);
    for (std::size_t i = 0; i < constant.rows(); ++i) {
        for (std::size_t k = 0; k < constant.columns() * s; ++k) {
            Element power{};
            power[k % s] = 1;
            const Element factors = ring_.multiply(constant.at(i, k / s), power);
            const auto offset = static_cast<std::uint32_t>(k / s * step + k % s * plane_bytes_);
            for (unsigned plane = 0; plane < s; ++plane) {
                for (std::uint32_t rest = factors[plane]; rest != 0;) {
                    const std::uint32_t factor = slices_->binary_terms ? rest & -rest : rest;
                    product[i * s + plane].push_back({offset, factor});
                    rest -= factor;
                }
            }
        }
    }
    for (auto& terms : product) {
        std::stable_sort(terms.begin(), terms.end(), [](const Term& a, const Term& b) { return a.factor < b.factor; });
    }
    return product;
}

Matrix BatchView::of_trial(std::size_t trial) const {
    Matrix matrix(batch_->ring(), rows_, columns_);
    for (std::size_t i = 0; i < rows_; ++i) {
        for (std::size_t j = 0; j < columns_; ++j) {
            Element entry{};
            for (unsigned c = 0; c < batch_->ring().s(); ++c)
                entry[c] = batch_->slices().value(at(i, j).plane(0, c), trial);
            matrix.set(i, j, entry);
        }
    }
    return matrix;
}

void BatchView::clear() const {
    for (std::size_t i = 0; i < planes(); ++i) std::memset(plane(0, i), 0, columns_ * batch_->slices().slice_bytes);
}

void BatchView::randomize(Rng& rng) const {
    for (std::size_t i = 0; i < planes(); ++i) batch_->slices().randomize(plane(0, i), columns_, rng);
}

void BatchView::copy(const BatchView& from) const {
    for (std::size_t i = 0; i < planes(); ++i)
        std::memcpy(plane(0, i), from.plane(0, i), columns_ * batch_->slices().slice_bytes);
}

void BatchView::copy(const BatchView& from, const TrialMask& where) const {
    for (std::size_t i = 0; i < planes(); ++i) batch_->slices().copy(plane(0, i), from.plane(0, i), columns_, where);
}

void BatchView::divide(unsigned exponent, const TrialMask& where) const {
    for (std::size_t i = 0; i < planes(); ++i) batch_->slices().divide(plane(0, i), columns_, exponent, where);
}

void BatchView::pick(const BatchView& row, std::span<const TrialMask> columns) const {
    for (std::size_t i = 0; i < planes(); ++i) batch_->slices().pick(plane(0, i), row.plane(0, i), columns);
}

TrialMask BatchView::indivisible(unsigned exponent) const {
    if (planes() == 1) return batch_->slices().indivisible(data_, columns_, exponent);
    TrialMask found;
    for (std::size_t i = 0; i < planes(); ++i) found |= batch_->slices().indivisible(plane(0, i), columns_, exponent);
    return found;
}

void BatchView::assign_product(const ConstantProduct& left, const BatchView& right) const {
    const SliceArithmetic& slices = batch_->slices();
    // A few columns at a time, so that they stay in cache for every row.
    for (std::size_t first = 0; first < columns_; first += 4) {
        const std::size_t offset = first * slices.slice_bytes;
        for (std::size_t i = 0; i < planes(); ++i) {
            slices.combine(plane(0, i) + offset, right.data_ + offset, slices.slice_bytes,
                           std::min<std::size_t>(4, columns_ - first), left[i]);
        }
    }
}

void BatchView::assign_product(const BatchView& left, const ConstantProduct& right) const {
    const unsigned s = batch_->ring().s();
    for (std::size_t first = 0; first < rows_; first += 4) {
        for (std::size_t j = 0; j < columns_ * s; ++j) {
            batch_->slices().combine(at(first, j / s).plane(0, j % s), left.plane(first, 0), batch_->row_bytes(),
                                     std::min<std::size_t>(4, rows_ - first), right[j]);
        }
    }
}

void BatchView::add_outer_product(const BatchView& factors, const BatchView& other) const {
    const unsigned s = batch_->ring().s();
    const Buffer memory(s > 1 ? s * batch_->row_bytes() : 0);
    const BatchView multiples = s > 1 ? BatchView(*batch_, memory.data(), s, columns_) : other;
    if (s > 1) multiples.assign_product(batch_->powers_of_xi(), other);
    for (std::size_t i = 0; i < rows_; ++i) {
        const BatchView factor = factors.rows_ == 1 ? factors.at(0, i) : factors.at(i, 0);
        for (unsigned a = 0; a < s; ++a) {
            for (unsigned b = 0; b < s; ++b)
                batch_->slices().add_multiple(plane(i, a), factor.plane(0, b), multiples.plane(b, a), columns_);
        }
    }
}

}  // namespace lrpcsim::detail
