#include "lrpcsim/gabidulin.hpp"

#include <gtest/gtest.h>

#include "lrpcsim/decoding.hpp"
#include "tests/support/rings.hpp"

namespace lrpcsim {
namespace {

const std::vector<CodeParameters> codes{
    {2, 2, 1, 13, 12, 4}, {3, 2, 1, 10, 10, 3}, {2, 2, 2, 8, 8, 2}, {2, 3, 1, 9, 9, 1}};

TEST(Gabidulin, CorrectsEveryProfileUpToItsRadius) {
    Rng rng(18);
    for (const CodeParameters& parameters : codes) {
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

TEST(Gabidulin, NeedsNAtMostM) {
    EXPECT_THROW(GabidulinCode::random({2, 2, 1, 19, 20, 8}, 1), ParameterError);
}

}  // namespace
}  // namespace lrpcsim
