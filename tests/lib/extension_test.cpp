#include "lrpcsim/extension.hpp"

#include <gtest/gtest.h>

#include "lib/ring/polynomial.hpp"
#include "tests/support/full_size.hpp"
#include "tests/support/rings.hpp"
#include "tests/support/simd_targets.hpp"

namespace lrpcsim {
namespace {

// Horner's rule, one element at a time.
Matrix plain_multiply(const Extension& extension, const Matrix& a, const Matrix& b) {
    const Ring& ring = extension.ring();
    const std::size_t m = extension.m();
    Matrix sum(ring, 1, m);
    for (std::size_t i = m; i-- > 0;) {
        const Element top = ring.negate(sum.at(0, m - 1));
        for (std::size_t j = m; j-- > 0;) {
            const Element shifted =
                ring.add(j > 0 ? sum.at(0, j - 1) : Element{}, ring.multiply(top, extension.modulus().at(0, j)));
            sum.set(0, j, ring.add(shifted, ring.multiply(a.at(0, i), b.at(0, j))));
        }
    }
    return sum;
}

Extension with_dense_modulus(const Ring& ring, std::size_t m, Rng& rng) {
    for (;;) {
        Matrix modulus = Matrix::random(ring, 1, m + 1, rng);
        modulus.set(0, m, {1});
        if (detail::is_irreducible(modulus)) return Extension(modulus);
    }
}

TEST(Extension, MultipliesAndInvertsLikePlainArithmetic) {
    Rng rng(5);
    for (const Ring* ring : assorted_rings()) {
        for (const Extension& extension :
             {Extension(*ring, 1), Extension(*ring, 16), with_dense_modulus(*ring, 7, rng)}) {
            const Matrix a = random_with_profile(*ring, 1, extension.m(), {1}, rng);
            const Matrix b = Matrix::random(*ring, 1, extension.m(), rng);
            const Matrix expected = plain_multiply(extension, a, b);
            EXPECT_EQ(extension.multiply(a, b), expected) << ring->name();
            EXPECT_EQ(a * extension.multiplication_matrix(b), expected) << ring->name();
            EXPECT_EQ(extension.multiply(a, extension.inverse(a)), extension.one()) << ring->name();
        }
    }
}

TEST(Extension, MatrixProductsAreSumsOfSymbolProductsOnEverySimdTarget) {
    Rng rng(6);
    for (const Ring* ring : assorted_rings()) {
        for (const Extension& extension :
             {Extension(*ring, 1), Extension(*ring, 14), with_dense_modulus(*ring, 5, rng)}) {
            const std::size_t m = extension.m();
            // Few rows and many are multiplied in different ways.
            for (const std::size_t rows : {2, 7}) {
                const Matrix a = Matrix::random(*ring, rows, 3 * m, rng), b = Matrix::random(*ring, 3, 6 * m, rng);
                Matrix expected(*ring, 6, m);
                for (std::size_t j = 0; j < 6; ++j) {
                    for (std::size_t k = 0; k < 3; ++k)
                        expected.paste(
                            j, 0,
                            expected.row(j) + extension.multiply(a.block(1, k * m, 1, m), b.block(k, j * m, 1, m)));
                }
                on_every_simd_target([&] {
                    EXPECT_EQ(extension.matrix_product(a, b).row(1), expected.reshaped(6 * m)) << ring->name();
                });
            }
        }
    }
}

TEST(Extension, LongRowsAreMultipliedInPieces) {
    Rng rng(9);
    const Extension extension(Ring::get(2, 2, 4), 71);
    const Matrix a = Matrix::random(extension.ring(), 3, 71, rng),
                 b = Matrix::random(extension.ring(), 1, 250 * 71, rng);
    const Matrix expected = (b.reshaped(71) * extension.multiplication_matrix(a.row(0))).reshaped(b.columns());
    EXPECT_TRUE(extension.matrix_product(a, b).row(0) == expected);
    EXPECT_TRUE(extension.matrix_product(a.row(0), b) == expected);
}

TEST(Extension, FreeRankIsThatOfTheMultiplesOverR) {
    Rng rng(10);
    const Extension extension(Ring::get(2, 2), 2);
    for (int trial = 0; trial < 200; ++trial) {
        const Matrix a = Matrix::random(extension.ring(), 3, 6, rng);
        Matrix multiples = a;
        multiples.append_rows(
            (a.reshaped(2) * extension.multiplication_matrix(Matrix(a.ring(), {{0, 1}}))).reshaped(6));
        EXPECT_EQ(2 * extension.free_rank(a), free_rank(multiples));
    }
}

TEST(Extension, KaratsubaMatchesSchoolbook) {
    Rng rng(7);
    for (const Ring* ring : {&Ring::get(2, 8), &Ring::get(65521, 1), &Ring::get(2, 32, 2)}) {
        const Matrix a = Matrix::random(*ring, 1, 2047, rng), b = Matrix::random(*ring, 1, 2047, rng);
        EXPECT_EQ(detail::multiply_polynomials(a, b), detail::multiply_schoolbook(a, b));
    }
}

// Gauss's formula: (1/n)·Σ μ(d)·q^(n/d).
TEST(Extension, CountsIrreduciblePolynomialsAsGaussDoes) {
    LRPCSIM_FULL_SIZE_ONLY();
    const auto count = [](const Ring& field, std::size_t degree) {
        int found = 0;
        for_every_row(field, degree, [&](const Matrix& tail) {
            found += detail::is_irreducible(side_by_side(tail, Matrix::identity(field, 1))) ? 1 : 0;
        });
        return found;
    };
    EXPECT_EQ(count(Ring::get(2, 1), 10), (1024 - 32 - 4 + 2) / 10);
    EXPECT_EQ(count(Ring::get(3, 1), 6), (729 - 27 - 9 + 3) / 6);
    EXPECT_EQ(count(Ring::get(2, 1, 2), 4), (256 - 16) / 4);
    EXPECT_EQ(count(Ring::get(17, 1), 4), (83521 - 289) / 4);
}

TEST(Extension, FrobeniusIsAnAutomorphismOfOrderM) {
    Rng rng(8);
    for (const Ring* ring : {&Ring::get(2, 2), &Ring::get(3, 3), &Ring::get(2, 3, 2), &Ring::get(2, 32)}) {
        const Extension extension(*ring, 6);
        const Matrix sigma = extension.frobenius_matrix();
        const Matrix a = Matrix::random(*ring, 1, 6, rng), b = Matrix::random(*ring, 1, 6, rng);
        EXPECT_EQ(extension.multiply(a, b) * sigma, extension.multiply(a * sigma, b * sigma));
        const Matrix cube = sigma * sigma * sigma;
        EXPECT_NE(cube, Matrix::identity(*ring, 6));
        EXPECT_EQ(cube * cube, Matrix::identity(*ring, 6));
    }
}

TEST(Extension, ValuationsAreThePapersExample) {
    const Ring& z8 = Ring::get(2, 3);
    const Extension extension(Matrix(z8, {{1, 1, 0, 1}}));
    EXPECT_EQ(extension.valuation(Matrix(z8, {{1, 0, 2}})), 0U);
    EXPECT_EQ(extension.valuation(Matrix(z8, {{2, 2, 4}})), 1U);
    EXPECT_EQ(extension.valuation(Matrix(z8, {{4, 0, 4}})), 2U);
    EXPECT_THROW(extension.inverse(Matrix(z8, {{2, 2, 4}})), std::domain_error);
    EXPECT_THROW(Extension(Matrix(z8, {{1, 0, 0, 1}})), ParameterError);
}

}  // namespace
}  // namespace lrpcsim
