#include "lrpcsim/gabidulin.hpp"

#include <algorithm>

#include <gtest/gtest.h>

#include "lib/codes/reception.hpp"
#include "lrpcsim/decoding.hpp"
#include "tests/support/cubic_gabidulin.hpp"
#include "tests/support/rings.hpp"

namespace lrpcsim {
namespace {

const std::vector<CodeParameters> gabidulin_sizes{
    {2, 2, 1, 13, 12, 4}, {3, 2, 1, 10, 10, 3}, {2, 2, 2, 8, 8, 2}, {2, 3, 1, 9, 9, 1}};

TEST(Gabidulin, CorrectsEveryProfileUpToItsRadius) {
    Rng rng(18);
    for (const CodeParameters& parameters : gabidulin_sizes) {
        const auto code = GabidulinCode::random(parameters, 1);
        for (std::size_t trial = 0; trial < 200; ++trial) {
            const Matrix sent = code->encode(Matrix::random(code->ring(), code->k(), code->m(), rng));
            const RankProfile profile = random_profile(code->ring(), trial % (code->radius() + 1), rng);
            const Decoding result = decode_word(
                *code, sent + random_with_profile(code->ring(), code->n(), code->m(), profile, rng), {"basic"});
            ASSERT_TRUE(result.ok()) << code->ring().name() << ": " << name(result.failure);
            EXPECT_EQ(result.codewords, sent);
        }
    }
}

TEST(Gabidulin, HasTheLargestPossibleMinimumRank) {
    const auto code = GabidulinCode::random({2, 2, 1, 3, 3, 2}, 1);
    std::size_t least = 3;
    for_every_row(code->ring(), 6, [&](const Matrix& message) {
        if (!message.is_zero()) least = std::min(least, rank(code->encode(message.reshaped(3))));
    });
    EXPECT_EQ(least, 2U);
}

TEST(Gabidulin, UsesErasuresAndDeviations) {
    Rng rng(19);
    const auto code = GabidulinCode::random({2, 2, 2, 23, 14, 4}, 1);
    const Ring& ring = code->ring();
    // 2t ≤ N − k, with N below n and above it.
    for (const std::size_t count : {8, 10, 14, 18, 22}) {
        for (int trial = 0; trial < 20; ++trial) {
            const std::size_t t = std::min<std::size_t>((count - 4) / 2, 8);
            const Matrix sent = code->encode(Matrix::random(ring, 4, 23, rng));
            // Independent locations, so that every packet counts.
            const Matrix both = random_with_profile(ring, count, 14 + t, {std::min(count, 14 + t)}, rng);
            const Matrix a = both.column_range(0, 14);
            if (free_rank(a) < std::min<std::size_t>(count, 14)) continue;
            const Matrix error =
                both.column_range(14, t) * random_with_profile(ring, t, 23, random_profile(ring, t, rng), rng);
            const Decoding result = decode_packets(*code, side_by_side(a, a * sent + error), {"basic", 20});
            ASSERT_TRUE(result.ok()) << count << " packets: " << name(result.failure);
            EXPECT_EQ(result.codewords, sent);
        }
    }
}

TEST(Gabidulin, FindsTheCodewordWithinItsRadiusAndNoOther) {
    Rng rng(21);
    for (const CodeParameters& parameters :
         {CodeParameters{2, 2, 1, 3, 3, 1}, {2, 2, 1, 5, 5, 1}, {2, 3, 1, 3, 3, 1}, {2, 1, 1, 4, 4, 2}}) {
        const auto code = GabidulinCode::random(parameters, 1);
        const Ring& ring = code->ring();
        std::vector<Matrix> codewords;
        for_every_row(ring, code->k() * code->m(),
                      [&](const Matrix& message) { codewords.push_back(code->encode(message.reshaped(code->m()))); });
        for (std::size_t trial = 0; trial < 150; ++trial) {
            const Matrix word = codewords[rng.below(codewords.size())] +
                                random_with_profile(ring, code->n(), code->m(),
                                                    random_profile(ring, trial % (code->n() + 1), rng), rng);
            const auto near = std::ranges::find_if(
                codewords, [&](const Matrix& codeword) { return rank(word - codeword) <= code->radius(); });
            const Decoding result = decode_word(*code, word, {"basic"});
            ASSERT_EQ(result.ok(), near != codewords.end()) << ring.name() << ", trial " << trial;
            EXPECT_TRUE(!result.ok() || result.codewords == *near);
        }
    }
}

TEST(Gabidulin, RecoversWhateverEliminationDoes) {
    Rng rng(22);
    std::vector<CodeParameters> all = gabidulin_sizes;
    all.push_back({2, 2, 1, 53, 50, 40});  // long enough for the interpolation to use inverses
    for (const CodeParameters& parameters : all) {
        const auto code = GabidulinCode::random(parameters, 2);
        const Ring& ring = code->ring();
        const std::size_t n = code->n(), k = code->k(), m = code->m();
        int recovered = 0;
        for (std::size_t trial = 0; trial < 10000 / n / n + 15; ++trial) {
            const std::size_t count = k + 2 + rng.below(n - k + 4);
            const std::size_t t = rng.below(std::min((count - k) / 2 + 2, m));
            const Matrix sent = code->encode(Matrix::random(ring, k, m, rng)), a = Matrix::random(ring, count, n, rng);
            const Matrix y = a * sent + random_with_profile(ring, count, m, random_profile(ring, t, rng), rng);
            const detail::Reception reception(side_by_side(a, y), n);
            if (reception.free_rank() <= k) continue;
            Attempt attempt;
            const Matrix found = code->decode_stripe({reception, 0, m}, attempt);
            if (detail::decode_by_elimination(*code, a, y, rank(side_by_side(a * code->points(), y))) != sent) continue;
            ASSERT_EQ(attempt.failure, Failure::none) << ring.name() << ", trial " << trial;
            EXPECT_EQ(found, sent);
            ++recovered;
        }
        EXPECT_GT(recovered, 5);
    }
}

TEST(Gabidulin, NeedsNAtMostM) {
    EXPECT_THROW(GabidulinCode::random({2, 2, 1, 19, 20, 8}, 1), ParameterError);
}

}  // namespace
}  // namespace lrpcsim
