#include "lib/analysis/trials.hpp"

#include "lib/analysis/batch/batch_trials.hpp"
#include "tests/support/rings.hpp"
#include "tests/support/simd_targets.hpp"

namespace lrpcsim::detail {
namespace {

// Small m, so that every condition breaks now and then.
const std::vector<CodeParameters> codes{{2, 2, 1, 21, 20, 8, 2}, {2, 1, 1, 11, 12, 5, 2}, {2, 3, 1, 14, 12, 3, 3},
                                        {2, 4, 1, 9, 8, 2, 2},   {3, 2, 1, 7, 10, 4, 2},  {2, 2, 2, 7, 8, 2, 2},
                                        {3, 1, 2, 5, 6, 2, 2},   {2, 7, 1, 9, 8, 2, 2},   {251, 1, 1, 4, 6, 2, 2}};

TEST(Batch, EachTrialEndsAsItDoesAlone) {
    Rng rng(24);
    std::set<Condition> seen;
    for (const CodeParameters& parameters : codes) {
        const auto code = LrpcCode::random(parameters, 1, parameters.m != 11);
        const auto decoder = BatchDecoder::make(*code);
        ASSERT_TRUE(decoder);
        for (std::size_t t = 0; t <= code->radius() + 1; ++t) {
            const RankProfile profile = random_profile(code->ring(), t, rng);
            const BatchOutcome outcome = run_batch(*code, *decoder, profile, rng);
            for (std::size_t trial = 0; trial < decoder->batch().slices().trials; trial += 3) {
                const Matrix error = outcome.errors.of_trial(trial);
                ASSERT_EQ(rank_profile(error), profile);
                const Condition broken = first_broken_condition(*code, error);
                seen.insert(broken);
                ASSERT_EQ(outcome.product.test(trial), broken == Condition::product);
                ASSERT_EQ(outcome.syndrome.test(trial), broken == Condition::syndrome);
                ASSERT_EQ(outcome.intersection.test(trial), broken == Condition::intersection);
                const Decoding alone = decode_word(*code, error, {"basic"});
                // Where a condition broke, a lucky choice of free hull can still succeed, and the two choose apart.
                if (broken != Condition::none && code->ring().r() > 1 && code->m() < 20) continue;
                ASSERT_EQ(outcome.refused.test(trial), !alone.ok()) << code->ring().name() << ", t = " << t;
                ASSERT_EQ(outcome.wrong.test(trial), alone.ok() && !alone.codewords.is_zero());
            }
        }
    }
    EXPECT_EQ(seen.size(), 4U);
}

TEST(Trials, CountsDependNeitherOnTheSimdTargetNorOnHowTheyAreCut) {
    for (const CodeParameters& parameters :
         {codes[0], codes[2], codes[4], codes[5], CodeParameters{2, 9, 1, 9, 8, 2, 2}}) {
        const auto code = LrpcCode::random(parameters, 1);
        const RankProfile profile{code->radius() - 1, 1};
        const TrialCounts whole = Trials(code, {"basic"}, 1).run(profile, 7, 0, 600);
        EXPECT_EQ(whole.trials, 600U);
        EXPECT_GT(whole.failures(), 0U);
        on_every_simd_target([&] {
            const Trials trials(code, {"basic"}, 1);
            TrialCounts parts = trials.run(profile, 7, 0, 512);
            parts += trials.run(profile, 7, 512, 88);
            EXPECT_EQ(parts, whole);
        });
    }
}

}  // namespace
}  // namespace lrpcsim::detail
