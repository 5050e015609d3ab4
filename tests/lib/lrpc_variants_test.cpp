// Codes of bounded degree, and words that share a support.
#include <algorithm>
#include <cmath>

#include <gtest/gtest.h>

#include "lib/analysis/trials.hpp"
#include "lrpcsim/bounds.hpp"
#include "lrpcsim/lrpc.hpp"
#include "lrpcsim/module.hpp"
#include "tests/support/rings.hpp"

namespace lrpcsim {
namespace {

constexpr LrpcFamily bounded = LrpcFamily::bounded_degree;

TEST(BoundedDegree, IsThePapersFamilyWhenLambdaIsTwo) {
    EXPECT_EQ(LrpcCode::random_of(bounded, {}, 5)->transposed_parity_check(),
              LrpcCode::random({}, 5)->transposed_parity_check());
    const CodeParameters three{2, 2, 1, 31, 18, 9, 3};
    EXPECT_FALSE(decoder_obstacle("expanded", *LrpcCode::random(three, 1)).empty());
    for (const bool base_ring : {true, false}) {
        const auto code = LrpcCode::random_of(bounded, three, 1, base_ring);
        const Module f(code->definition().f);
        EXPECT_EQ(product(code->extension(), f, f).rank(), 5U);
        EXPECT_EQ(check_properties(code->definition()).base_ring, base_ring);
        EXPECT_EQ(decoder_obstacle("expanded", *code), "");
    }
}

TEST(BoundedDegree, ThreeExpansionsPassTheRadius) {
    Rng rng(24);
    for (const unsigned r : {1U, 2U}) {
        const auto code = LrpcCode::random_of(bounded, {17, r, 1, 47, 30, 18, 3}, 1);
        const Ring& ring = code->ring();
        ASSERT_EQ(code->radius(), 4U);
        int decoded = 0;
        for (int trial = 0; trial < 40; ++trial) {
            const Matrix sent = code->encode(Matrix::random(ring, 18, 47, rng));
            const Matrix word = sent + random_with_profile(ring, 30, 47, random_profile(ring, 7, rng), rng);
            EXPECT_FALSE(decode_word(*code, word, {"basic"}).ok());
            const Decoding result = decode_word(*code, word, {"expanded"});
            if (!result.ok()) continue;
            EXPECT_EQ(result.codewords, sent);
            decoded += result.attempts.back().expansions == 3 ? 1 : 0;
        }
        EXPECT_GE(decoded, 36);
    }
}

TEST(BoundedDegree, ExpandedAndInterleavedDecodeWhateverBasicDoes) {
    Rng rng(25);
    const auto code = LrpcCode::random_of(bounded, {2, 3, 1, 31, 18, 6, 3}, 1);
    const Ring& ring = code->ring();
    int decoded = 0;
    for (std::size_t trial = 0; trial < 200; ++trial) {
        const Matrix word = code->encode(Matrix::random(ring, 6, 31, rng)) +
                            random_with_profile(ring, 18, 31, random_profile(ring, trial % 5, rng), rng);
        const Decoding basic = decode_word(*code, word, {"basic"});
        EXPECT_EQ(decode_word(*code, word, {"interleaved"}).failure, basic.failure);
        if (!basic.ok()) continue;
        EXPECT_EQ(decode_word(*code, word, {"expanded"}).codewords, basic.codewords);
        EXPECT_EQ(decode_word(*code, word, {"interleaved"}).codewords, basic.codewords);
        ++decoded;
    }
    EXPECT_GT(decoded, 120);
}

// Past the radius, an answer must be a codeword, and none may be nearer.
TEST(BoundedDegree, ExpandedFindsANearestCodeword) {
    Rng rng(26);
    const auto code = LrpcCode::random_of(bounded, {2, 1, 1, 13, 6, 1, 3}, 1);
    std::vector<Matrix> codewords;
    for_every_row(code->ring(), 13, [&](const Matrix& message) { codewords.push_back(code->encode(message)); });
    int past_the_radius = 0;
    for (int trial = 0; trial < 40; ++trial) {
        const Matrix word = codewords[rng.below(codewords.size())] + random_with_profile(code->ring(), 6, 13, {2}, rng);
        const Decoding result = decode_word(*code, word, {"expanded", 0});
        if (!result.ok()) continue;
        std::size_t nearest = 6;
        for (const Matrix& codeword : codewords) nearest = std::min(nearest, rank(word - codeword));
        EXPECT_EQ(std::ranges::count(codewords, result.codewords), 1);
        EXPECT_EQ(rank(word - result.codewords), nearest);
        past_the_radius += nearest > code->radius() ? 1 : 0;
    }
    EXPECT_GT(past_the_radius, 8);
}

TEST(Interleaved, FindsTheOnlyCodewordsWithSoSmallASupport) {
    Rng rng(27);
    const auto code = LrpcCode::random({2, 2, 1, 4, 4, 1, 2}, 1);
    const Ring& ring = code->ring();
    std::vector<Matrix> codewords;
    for_every_row(ring, 4, [&](const Matrix& message) { codewords.push_back(code->encode(message)); });
    int decoded = 0;
    for (int trial = 0; trial < 40; ++trial) {
        const Matrix words = code->encode(Matrix::random(ring, 1, 8, rng)) +
                             random_with_profile(ring, 8, 4, random_profile(ring, 1, rng), rng).reshaped(8);
        std::vector<Matrix> near;
        for (const Matrix& first : codewords) {
            if (rank(words.column_range(0, 4) - first) > 1) continue;
            for (const Matrix& second : codewords) {
                const Matrix both = side_by_side(first, second);
                if (rank((words - both).reshaped(4)) <= 1) near.push_back(both);
            }
        }
        const Decoding result = decode_word(*code, words, {"interleaved"});
        EXPECT_TRUE(!result.ok() || std::ranges::count(near, result.codewords) == 1);
        decoded += result.ok() ? 1 : 0;
    }
    EXPECT_GT(decoded, 20);
}

TEST(Interleaved, FailuresFallWithEachStripeAndStayUnderTheBound) {
    const CodeParameters parameters{2, 2, 1, 41, 8, 4, 2};
    const auto code = LrpcCode::random(parameters, 1);
    for (const RankProfile& profile : {RankProfile{3, 0}, {1, 2}}) {
        double before = 1;
        for (const std::size_t stripes : {2, 3, 4}) {
            const detail::TrialCounts counts =
                detail::Trials(code, {"interleaved"}, stripes, true).run(profile, 1, 0, 2000);
            const double bound = 2000 * std::exp2(interleaved_failure_bounds(parameters, stripes, 3).total.value_or(0));
            EXPECT_EQ(counts.wrong, 0U);
            EXPECT_EQ(counts.refused, counts.syndrome);
            EXPECT_LT(double(counts.refused), bound + 4 * std::sqrt(bound));
            EXPECT_LT(double(counts.refused) / 2000, before / 4);
            before = double(counts.refused) / 2000;
        }
    }
}

TEST(Lrpc, LambdaGoesUpToSixteen) {
    for (const LrpcFamily family : {LrpcFamily::random, bounded}) {
        const auto code = LrpcCode::random_of(family, {2, 2, 1, 71, 70, 4, 16}, 1);
        const detail::TrialCounts counts = detail::Trials(code, {"basic"}, 1).run({2, 1}, 1, 0, 100);
        EXPECT_LT(counts.failures(), 3U);
    }
}

}  // namespace
}  // namespace lrpcsim
