#include "lrpcsim/linear_algebra.hpp"

#include <cmath>
#include <map>

#include <gtest/gtest.h>

#include "lib/linalg/symbol_matrix.hpp"
#include "lrpcsim/module.hpp"
#include "tests/support/cubic_gabidulin.hpp"
#include "tests/support/rings.hpp"

namespace lrpcsim {
namespace {

std::vector<const Ring*> tiny_rings() {
    return {&Ring::get(2, 1), &Ring::get(2, 2), &Ring::get(2, 3), &Ring::get(3, 2), &Ring::get(2, 2, 2)};
}

Matrix any_matrix(const Ring& ring, std::size_t rows, std::size_t columns, Rng& rng) {
    return random_with_profile(ring, rows, columns, random_profile(ring, rng.below(std::min(rows, columns) + 1), rng),
                               rng);
}

TEST(SmithForm, IsThePapersExample) {
    const Ring& z8 = Ring::get(2, 3);
    const Matrix a(z8, {{5, 6, 0}, {2, 1, 1}, {2, 4, 2}});
    EXPECT_EQ(smith_form(a).diagonal, Matrix(z8, {{1, 0, 0}, {0, 1, 0}, {0, 0, 2}}));
    EXPECT_EQ(rank(a), 3U);
    EXPECT_EQ(free_rank(a), 2U);
}

TEST(RankProfile, IsThePapersExamples) {
    const Matrix diagonal(Ring::get(2, 3, 3),
                          {{1, 0, 0, 0, 0}, {0, 1, 0, 0, 0}, {0, 0, 2, 0, 0}, {0, 0, 0, 4, 0}, {0, 0, 0, 0, 0}});
    EXPECT_EQ(rank_profile(diagonal), (RankProfile{2, 1, 1}));
    const Module gamma(Matrix(Ring::get(2, 3), {{1, 0, 0}, {0, 2, 2}, {2, 2, 4}}));
    EXPECT_EQ(gamma.profile(), (RankProfile{1, 2, 0}));
    EXPECT_EQ(rank_profile(gamma.free_hull()), (RankProfile{3, 0, 0}));
}

TEST(SmithForm, HasInvertibleTransformsAndTheProfileThatWasAskedFor) {
    Rng rng(9);
    for (const Ring* ring : assorted_rings()) {
        const RankProfile profile = random_profile(*ring, 5, rng);
        const Matrix a = random_with_profile(*ring, 7, 70, profile, rng);
        const SmithForm form = smith_form(a);
        EXPECT_EQ(form.left * a * form.right, form.diagonal) << ring->name();
        EXPECT_EQ(free_rank(form.left), 7U);
        EXPECT_EQ(free_rank(form.right), 70U);
        RankProfile found(ring->r());
        for (std::size_t i = 0; i < 5; ++i) ++found.at(ring->valuation(form.diagonal.at(i, i)));
        EXPECT_EQ(found, profile) << ring->name();
    }
}

TEST(LinearAlgebra, ProfilesKernelsAndSystemsMatchBruteForce) {
    Rng rng(10);
    for (const Ring* ring : tiny_rings()) {
        for (int trial = 0; trial < 25; ++trial) {
            const Matrix a = any_matrix(*ring, 1 + rng.below(ring->s() > 1 ? 2 : 3), 1 + rng.below(3), rng);
            const RankProfile profile = rank_profile(a);
            double bits = 0;
            for (unsigned v = 0; v < ring->r(); ++v)
                bits += double(profile[v] * (ring->r() - v)) * ring->residue_bits();
            EXPECT_NEAR(std::log2(span_by_brute_force(a).size()), bits, 1e-9);

            const Matrix b =
                trial % 2 == 0 ? Matrix::random(*ring, 1, a.rows(), rng) * a : any_matrix(*ring, 1, a.columns(), rng);
            std::set<DigitList> kernel;
            int solutions = 0;
            for_every_row(*ring, a.rows(), [&](const Matrix& x) {
                const Matrix image = plain_product(x, a);
                if (image.is_zero()) kernel.insert(digits_of(x));
                solutions += image == b ? 1 : 0;
            });
            EXPECT_EQ(span_by_brute_force(left_kernel(a)), kernel);
            const Solutions found = solve(a.transposed(), b.transposed());
            EXPECT_EQ(static_cast<int>(found.count), std::min(solutions, 2));
            if (solutions == 0) continue;
            EXPECT_EQ(found.particular.transposed() * a, b);
            EXPECT_EQ(span_by_brute_force(found.kernel), kernel);
        }
    }
}

TEST(Solve, TakesManyRightSidesAtOnce) {
    Rng rng(15);
    for (const Ring* ring : assorted_rings()) {
        const Matrix a = random_with_profile(*ring, 8, 7, random_profile(*ring, 6, rng), rng);
        Matrix b = a * Matrix::random(*ring, 7, 300, rng);
        EXPECT_EQ(a * solve(a, b).particular, b) << ring->name();
        b.paste(0, 299, Matrix::random(*ring, 8, 1, rng));
        EXPECT_EQ(solve(a, b).count != Solutions::Count::none, Module(a.transposed()).contains(b.transposed()));
    }
}

TEST(Module, SumsIntersectionsAndContainmentMatchBruteForce) {
    Rng rng(11);
    for (const Ring* ring : tiny_rings()) {
        for (int trial = 0; trial < 25; ++trial) {
            const Matrix a = any_matrix(*ring, 2, 3, rng), b = any_matrix(*ring, 2, 3, rng);
            const std::set<DigitList> in_a = span_by_brute_force(a), in_b = span_by_brute_force(b);
            std::set<DigitList> common;
            std::set_intersection(in_a.begin(), in_a.end(), in_b.begin(), in_b.end(),
                                  std::inserter(common, common.end()));
            EXPECT_EQ(span_by_brute_force(Module(a).basis()), in_a);
            EXPECT_EQ(span_by_brute_force(intersection(Module(a), Module(b)).basis()), common);
            EXPECT_EQ(Module(a).contains(b), common == in_b);
            EXPECT_TRUE(Module(Module(a).free_hull()).contains(a));
            const Module sum = Module(a) + Module(b);
            EXPECT_TRUE(sum.contains(a) && sum.contains(b));
            EXPECT_EQ(span_by_brute_force(sum.basis()).size() * common.size(), in_a.size() * in_b.size());
        }
    }
}

TEST(Module, ProductIsTheSpanOfAllProducts) {
    Rng rng(12);
    const Extension extension(Ring::get(2, 2), 5);
    for (int trial = 0; trial < 20; ++trial) {
        const Matrix a = any_matrix(extension.ring(), 2, 5, rng), b = any_matrix(extension.ring(), 2, 5, rng);
        Matrix all(extension.ring(), 0, 5);
        for_every_row(extension.ring(), 4, [&](const Matrix& x) {
            all.append_rows(extension.multiply(x.column_range(0, 2) * a, x.column_range(2, 2) * b));
        });
        EXPECT_EQ(product(extension, Module(a), Module(b)), Module(all));
    }
}

TEST(RandomWithProfile, ReachesEveryMatrixOfTheProfileEquallyOften) {
    const Ring& z4 = Ring::get(2, 2);
    std::map<DigitList, double> counts;
    for_every_row(z4, 4, [&](const Matrix& entries) {
        if (rank_profile(entries.reshaped(2)) == RankProfile{1, 1}) counts[digits_of(entries)] = 0;
    });
    Rng rng(13);
    const auto cells = double(counts.size());
    for (std::size_t i = 0; i < 100 * counts.size(); ++i)
        ++counts.at(digits_of(random_with_profile(z4, 2, 2, {1, 1}, rng)));
    double chi_square = 0;
    for (const auto& count : counts) chi_square += std::pow(count.second - 100, 2) / 100;
    EXPECT_LT(chi_square, cells + 4 * std::sqrt(2 * cells));
}

// A system over S is also a system over R, m times the size.
TEST(SolveSymbols, AgreesWithSolvingOverR) {
    Rng rng(14);
    const Extension extension(Ring::get(2, 3), 3);
    int solvable = 0;
    for (int trial = 0; trial < 200; ++trial) {
        const Matrix a = any_matrix(extension.ring(), 3, 6, rng), b = any_matrix(extension.ring(), 3, 3, rng);
        Matrix over_r(extension.ring(), 6, 9);
        for (std::size_t i = 0; i < 6; ++i) {
            over_r.paste(i % 2 * 3, i / 2 * 3, extension.multiplication_matrix(a.block(i / 2, i % 2 * 3, 1, 3)));
        }
        const std::optional<Matrix> x = detail::solve_symbols(extension, side_by_side(a, b));
        ASSERT_EQ(x.has_value(), Module(over_r).contains(b.reshaped(9)));
        if (!x) continue;
        EXPECT_EQ(extension.matrix_product(a, *x), b);
        ++solvable;
    }
    EXPECT_GT(solvable, 30);
}

}  // namespace
}  // namespace lrpcsim
