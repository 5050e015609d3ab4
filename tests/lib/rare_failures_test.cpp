#include <fstream>
#include <sstream>

#include <gtest/gtest.h>

#include "lib/analysis/planted_trials.hpp"
#include "tests/support/full_size.hpp"

namespace lrpcsim {
namespace {

// By condition, and then in all.
using ExactRates = std::array<double, 4>;

// Decodes every matrix that has the profile.
ExactRates exact_rates(const LrpcCode& code, const RankProfile& profile) {
    const Ring& ring = code.ring();
    const std::size_t entries = code.n() * code.m();
    ExactRates failures{};
    double errors = 0;
    Matrix error(ring, code.n(), code.m());
    for (std::size_t place = 0; place < entries;) {
        if (rank_profile(error) == profile) {
            ++errors;
            const Decoding result = decode_word(code, error, {"basic"});
            if (!result.ok() || !result.codewords.is_zero()) {
                ++failures.at(std::size_t(first_broken_condition(code, error)) - 1);
                ++failures[3];
            }
        }
        for (place = 0; place < entries; ++place) {
            const Element next = ring.add(error.at(place / code.m(), place % code.m()), {1});
            error.set(place / code.m(), place % code.m(), next);
            if (next != Element{}) break;
        }
    }
    for (double& count : failures) count /= errors;
    return failures;
}

bool covers(const Log2Estimate& estimate, double rate, double slack = 0) {
    return std::exp2(estimate.low) <= rate + slack + 1e-12 && rate - slack - 1e-12 <= std::exp2(estimate.high);
}

// Twice the interval, so that no seed fails by chance.
void expect_near(const Log2Estimate& estimate, double rate, double slack = 0) {
    const double width = std::exp2(estimate.high) - std::exp2(estimate.low);
    EXPECT_TRUE(covers(estimate, rate, slack + width / 2)) << std::exp2(estimate.value) << " for " << rate;
}

TEST(RareFailures, AgreeWithExactCountsAndTheirIntervalsCover) {
    for (const auto& [parameters, profile] : {std::pair<CodeParameters, RankProfile>{{2, 1, 1, 3, 5, 1}, {1}},
                                              {{2, 1, 1, 3, 5, 1}, {2}},
                                              {{2, 1, 1, 4, 4, 2}, {2}},
                                              {{2, 2, 1, 3, 3, 1}, {1, 0}},
                                              {{2, 2, 1, 3, 3, 1}, {0, 1}},
                                              {{3, 1, 1, 3, 3, 1}, {1}}}) {
        const auto code = LrpcCode::random(parameters, 1);
        const ExactRates exact = exact_rates(*code, profile);
        const RareFailures found = measure_rare_failures(code, profile, 6000, 1);
        expect_near(found.total, exact[3]);
        for (std::size_t i = 0; i < 3; ++i) expect_near(found.by_condition.at(i), exact.at(i));
        int covered = 0;
        for (std::uint64_t seed = 0; seed < 100; ++seed)
            covered += covers(measure_rare_failures(code, profile, 150, seed).total, exact[3]);
        EXPECT_GE(covered, 92);
    }
}

TEST(RareFailures, AgreeWithThePapersFigure) {
    LRPCSIM_FULL_SIZE_ONLY();
    const auto code = LrpcCode::random({}, 1);
    std::ifstream file(LRPCSIM_SOURCE_DIR "/tests/data/vectors/paper-figure.csv");
    std::string line, name;
    std::getline(file, line);
    int points = 0;
    for (; std::getline(file, line); ++points) {
        std::ranges::replace(line, ',', ' ');
        std::size_t t = 0;
        double trials = 0;
        ExactRates rates{};
        std::istringstream(line) >> name >> t >> trials >> rates[0] >> rates[1] >> rates[2] >> rates[3];
        const RankProfile profile = name == "free"      ? RankProfile{t}
                                    : name == "torsion" ? RankProfile{0, t}
                                                        : RankProfile{t - t / 2, t / 2};
        const RareFailures found = measure_rare_failures(code, profile, 3000, 1);
        // The file's figures are for another code, and have noise of their own.
        const auto slack = [&](double rate) { return 4 * std::sqrt((rate + 1 / trials) / trials) + 0.02 * rate; };
        SCOPED_TRACE(line);
        expect_near(found.total, rates[3], slack(rates[3]));
        for (std::size_t i = 0; i < 3; ++i) expect_near(found.by_condition.at(i), rates.at(i), slack(rates.at(i)));
    }
    EXPECT_EQ(points, 21);
}

TEST(RareFailures, AgreeWithPlainTrialsOverOtherRingsFamiliesAndStripes) {
    LRPCSIM_FULL_SIZE_ONLY();
    struct Case {
        CodeParameters code;
        RankProfile profile;
        LrpcFamily family = LrpcFamily::random;
        std::size_t stripes = 1;
    };
    for (const Case& one : {Case{{3, 2, 1, 11, 14, 6}, {2, 1}},
                            {{2, 2, 2, 11, 12, 4}, {1, 2}},
                            {{2, 1, 1, 13, 24, 8, 3}, {3}},
                            {{2, 2, 1, 15, 28, 8, 3}, {2, 1}},
                            {{2, 1, 1, 17, 28, 6, 3}, {4}},
                            {{2, 2, 1, 17, 24, 6, 3}, {1, 2}, LrpcFamily::bounded_degree},
                            {{2, 1, 1, 19, 30, 8, 4}, {3}},
                            {{2, 2, 1, 19, 10, 4}, {2, 2}, LrpcFamily::random, 2}}) {
        const auto code = LrpcCode::random_of(one.family, one.code, 1);
        const std::uint64_t trials = one.stripes > 1 ? 20'000 : 200'000;
        const detail::TrialCounts plain =
            detail::Trials(code, {one.stripes > 1 ? "interleaved" : "basic", 0}, one.stripes, one.stripes > 1)
                .run(one.profile, 1, 0, trials);
        const RareFailures found = measure_rare_failures(code, one.profile, 6000, 1, one.stripes);
        SCOPED_TRACE(testing::Message() << code->ring().name() << ", m = " << code->m()
                                        << ", lambda = " << code->lambda());
        const auto expect = [&](const Log2Estimate& estimate, std::uint64_t count) {
            expect_near(estimate, double(count) / double(trials), 4 * std::sqrt(double(count) + 1) / double(trials));
        };
        EXPECT_GT(plain.failures(), 100U);
        EXPECT_LT(found.total.high - found.total.low, 1);
        expect(found.total, plain.failures());
        expect(found.by_condition[0], plain.product);
        expect(found.by_condition[1], plain.syndrome);
        expect(found.by_condition[2], plain.intersection);
    }
}

// At rank 1 only the syndrome condition can break, and its bound is then the exact chance that 2 uniform vectors are
// dependent.
TEST(RareFailures, ReachBelowTheLeastDouble) {
    const auto code = LrpcCode::random({65521, 1, 1, 7, 100, 20}, 1);
    const RareFailures found = measure_rare_failures(code, {1}, 300, 1);
    EXPECT_NEAR(found.total.value, -79 * std::log2(65521.0), 0.001);
    EXPECT_LT(found.total.high - found.total.low, 0.2);
}

}  // namespace
}  // namespace lrpcsim
