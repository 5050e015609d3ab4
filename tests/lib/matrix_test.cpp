#include "lrpcsim/matrix.hpp"

#include <cmath>
#include <map>

#include "tests/support/rings.hpp"
#include "tests/support/simd_targets.hpp"

namespace lrpcsim {
namespace {

Matrix all_largest(const Ring& ring, std::size_t rows, std::size_t columns) {
    Matrix matrix(ring, rows, columns);
    Element largest{};
    std::fill_n(largest.begin(), ring.s(), ring.characteristic() - 1);
    for (std::size_t i = 0; i < rows * columns; ++i) matrix.set(i / columns, i % columns, largest);
    return matrix;
}

TEST(Matrix, ProductsMatchPlainArithmeticOnEverySimdTarget) {
    Rng rng(2);
    const std::vector<std::array<std::size_t, 3>> shapes{{1, 1, 1},  {5, 1, 70}, {1, 37, 330},
                                                         {9, 3, 17}, {6, 70, 5}, {2, 0, 3}};
    for (const Ring* ring : assorted_rings()) {
        for (const auto& shape : shapes) {
            const Matrix a = Matrix::random(*ring, shape[0], shape[1], rng);
            const Matrix b = Matrix::random(*ring, shape[1], shape[2], rng);
            const Matrix c = Matrix::random(*ring, shape[0], shape[2], rng);
            const Matrix expected = plain_product(a, b);
            const Matrix one = Matrix::identity(*ring, shape[0]);
            Matrix stacked = expected;
            stacked.append_rows(c);
            const Matrix sum = plain_product(side_by_side(one, one), stacked);
            on_every_simd_target([&] {
                EXPECT_EQ(a * b, expected) << ring->name();
                EXPECT_EQ(expected + c, sum) << ring->name();
                EXPECT_EQ(sum - c, expected) << ring->name();
            });
        }
    }
}

TEST(Matrix, SkipsZeroFactorsOfLongRows) {
    Rng rng(5);
    for (const Ring* ring : {&Ring::get(2, 2, 4), &Ring::get(65521, 1, 2)}) {
        Matrix a(*ring, 14, 9);
        for (std::size_t i = 4; i < 14; ++i) a.paste(i, i / 2, Matrix::random(*ring, 1, 3, rng));
        const Matrix b = Matrix::random(*ring, 9, 520, rng);
        EXPECT_TRUE(a * b == plain_product(a, b)) << ring->name();
    }
}

TEST(Matrix, DelayedReductionSurvivesTheLargestTerms) {
    for (const Ring* ring : assorted_rings()) {
        const Matrix a = all_largest(*ring, 1, 600);
        Matrix b = all_largest(*ring, 600, 2);
        for (std::size_t i = 0; i < b.rows(); ++i) b.set(i, 1, {1});
        const Matrix expected = plain_product(a, b);
        on_every_simd_target([&] { EXPECT_EQ(a * b, expected) << ring->name(); });
    }
}

TEST(Matrix, RandomEntriesAreUniform) {
    for (const Ring* ring : {&Ring::get(2, 3), &Ring::get(3, 2), &Ring::get(2, 1, 3), &Ring::get(7, 1)}) {
        Rng rng(3);
        const Matrix matrix = Matrix::random(*ring, 600, 67, rng);
        std::map<std::pair<Element, Element>, double> pairs;
        for (std::size_t i = 0; i < 600; ++i) {
            for (std::size_t j = 0; j < 8; ++j)
                ++pairs[{matrix.at(i, 8 * j + 2), matrix.at(i, 8 * j + 10 - 7 * (j % 2))}];
        }
        const double cells = std::exp2(2 * ring->element_bits());
        double chi_square = 0;
        for (const auto& pair : pairs) chi_square += std::pow(pair.second - 4800 / cells, 2) / (4800 / cells);
        EXPECT_NEAR(double(pairs.size()), cells, 0.5);
        EXPECT_LT(chi_square, cells + 4 * std::sqrt(2 * cells)) << ring->name();
    }
}

TEST(Matrix, MovesBlocksWithoutDisturbingPadding) {
    Rng rng(4);
    for (const Ring* ring : assorted_rings()) {
        const Matrix a = Matrix::random(*ring, 6, 90, rng);
        EXPECT_EQ(side_by_side(a.column_range(0, 37), a.column_range(37, 53)), a);
        EXPECT_EQ(a.transposed().transposed(), a);
        EXPECT_EQ(a.transposed().at(71, 4), a.at(4, 71));
        EXPECT_EQ(a.reshaped(15).at(8, 3), a.at(1, 33));
        EXPECT_EQ(a.reshaped(15).reshaped(90), a);
    }
}

TEST(Matrix, RefusesWrongShapesAndValues) {
    const Ring& ring = Ring::get(2, 2);
    Matrix a(ring, 2, 3);
    EXPECT_THROW(a * a, std::invalid_argument);
    EXPECT_THROW(a + Matrix(Ring::get(3, 1), 2, 3), std::invalid_argument);
    EXPECT_THROW(a.set(0, 0, {4}), std::invalid_argument);
    EXPECT_THROW(a.at(2, 0), std::invalid_argument);
}

TEST(Matrix, MakesAUnitByAddingOneOnlyWhereItMust) {
    Rng rng(29);
    for (const Ring* ring : assorted_rings()) {
        Matrix matrix = Matrix::random(*ring, 2, 40, rng);
        matrix.set(1, 0, {});
        for (std::size_t j = 0; j < 40; ++j) {
            const Element before = matrix.at(1, j);
            matrix.make_unit(1, j);
            EXPECT_EQ(matrix.at(1, j), ring->is_unit(before) ? before : ring->add(before, {1})) << ring->name();
        }
    }
}

}  // namespace
}  // namespace lrpcsim
