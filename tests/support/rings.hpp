#pragma once

#include <functional>
#include <ostream>
#include <set>
#include <vector>

#include "lrpcsim/linear_algebra.hpp"

// Slow and plain ring arithmetic, to hold the real thing to.
namespace lrpcsim {

inline void PrintTo(const Matrix& matrix, std::ostream* out) {
    for (std::size_t i = 0; i < matrix.rows(); ++i) {
        *out << "\n ";
        for (std::size_t j = 0; j < matrix.columns(); ++j) {
            for (unsigned c = 0; c < matrix.ring().s(); ++c) *out << (c == 0 ? ' ' : ':') << matrix.at(i, j)[c];
        }
    }
}

// Every kind of lane arithmetic, at both ends of its range, with and without planes.
inline std::vector<const Ring*> assorted_rings() {
    return {
        &Ring::get(2, 1),    &Ring::get(2, 2),     &Ring::get(2, 4),     &Ring::get(3, 2),          &Ring::get(13, 1),
        &Ring::get(2, 5),    &Ring::get(2, 8),     &Ring::get(17, 1),    &Ring::get(3, 5),          &Ring::get(251, 1),
        &Ring::get(2, 9),    &Ring::get(2, 16),    &Ring::get(257, 1),   &Ring::get(65521, 1),      &Ring::get(2, 17),
        &Ring::get(2, 32),   &Ring::get(65537, 1), &Ring::get(3, 20),    &Ring::get(4294967291, 1), &Ring::get(2, 2, 4),
        &Ring::get(2, 1, 8), &Ring::get(2, 1, 3),  &Ring::get(2, 2, 3),  &Ring::get(2, 3, 2),       &Ring::get(2, 4, 2),
        &Ring::get(2, 2, 5), &Ring::get(3, 2, 2),  &Ring::get(2, 32, 2), &Ring::get(65521, 2, 3)};
}

inline Matrix plain_product(const Matrix& a, const Matrix& b) {
    const Ring& ring = a.ring();
    Matrix product(ring, a.rows(), b.columns());
    for (std::size_t i = 0; i < a.rows(); ++i) {
        for (std::size_t j = 0; j < b.columns(); ++j) {
            Element sum{};
            for (std::size_t k = 0; k < b.rows(); ++k) sum = ring.add(sum, ring.multiply(a.at(i, k), b.at(k, j)));
            product.set(i, j, sum);
        }
    }
    return product;
}

using DigitList = std::vector<std::uint32_t>;

inline DigitList digits_of(const Matrix& matrix) {
    DigitList digits;
    for (std::size_t i = 0; i < matrix.rows(); ++i) {
        for (std::size_t j = 0; j < matrix.columns(); ++j) {
            for (unsigned c = 0; c < matrix.ring().s(); ++c) digits.push_back(matrix.at(i, j)[c]);
        }
    }
    return digits;
}

inline void for_every_row(const Ring& ring, std::size_t length, const std::function<void(const Matrix&)>& visit) {
    Matrix row(ring, 1, length);
    for (std::size_t place = 0; place < length * ring.s() || place == 0;) {
        visit(row);
        if (length == 0) return;
        for (place = 0; place < length * ring.s(); ++place) {
            Element entry = row.at(0, place / ring.s());
            std::uint32_t& digit = entry[place % ring.s()];
            digit = (digit + 1) % ring.characteristic();
            row.set(0, place / ring.s(), entry);
            if (digit != 0) break;
        }
    }
}

inline std::set<DigitList> span_by_brute_force(const Matrix& generators) {
    std::set<DigitList> span;
    for_every_row(generators.ring(), generators.rows(),
                  [&](const Matrix& x) { span.insert(digits_of(plain_product(x, generators))); });
    return span;
}

// A profile of rank t that is spread at random over the valuations.
inline RankProfile random_profile(const Ring& ring, std::size_t t, Rng& rng) {
    RankProfile profile(ring.r());
    for (std::size_t i = 0; i < t; ++i) ++profile[rng.below(ring.r())];
    return profile;
}

}  // namespace lrpcsim
