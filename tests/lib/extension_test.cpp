#include "lrpcsim/extension.hpp"

#include <gtest/gtest.h>

#include "lib/ring/polynomial.hpp"
#include "tests/support/rings.hpp"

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

TEST(Extension, MatrixProductsAreSumsOfSymbolProducts) {
    Rng rng(6);
    for (const Ring* ring : {&Ring::get(2, 2), &Ring::get(3, 2, 2), &Ring::get(2, 32)}) {
        const std::size_t m = 16;
        const Extension extension(*ring, m);
        for (const std::size_t columns : {4, 13}) {
            const Matrix a = Matrix::random(*ring, 2, 3 * m, rng), b = Matrix::random(*ring, 3, columns * m, rng);
            const Matrix product = extension.matrix_product(a, b);
            for (std::size_t j = 0; j < columns; ++j) {
                Matrix sum(*ring, 1, m);
                for (std::size_t k = 0; k < 3; ++k)
                    sum += extension.multiply(a.block(1, k * m, 1, m), b.block(k, j * m, 1, m));
                EXPECT_EQ(product.block(1, j * m, 1, m), sum);
            }
        }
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
