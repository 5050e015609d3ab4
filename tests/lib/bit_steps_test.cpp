#include <gtest/gtest.h>

#include "lib/codes/lrpc_steps.hpp"
#include "tests/support/findings.hpp"
#include "tests/support/rings.hpp"

namespace lrpcsim {
namespace {

TEST(BitSteps, FindWhatTheGeneralStepsFind) {
    Rng rng(23);
    std::set<Failure> seen;
    for (const unsigned r : {1U, 2U}) {
        for (const auto& [m, n, k, lambda] : std::vector<std::array<std::size_t, 4>>{{7, 6, 2, 2},
                                                                                     {21, 20, 8, 2},
                                                                                     {64, 33, 9, 3},
                                                                                     {65, 64, 32, 2},
                                                                                     {67, 90, 30, 8},
                                                                                     {128, 40, 6, 16},
                                                                                     {129, 40, 10, 4},
                                                                                     {255, 150, 10, 2}}) {
            const auto code = LrpcCode::random({2, r, 1, m, n, k, lambda}, 1, m % 2 == 0);
            const Ring& ring = code->ring();
            for (std::size_t trial = 0; trial < 100000 / m / n + 6; ++trial) {
                const std::size_t t = rng.below(std::min(code->radius(), m / lambda) + 2);
                const Matrix error = random_with_profile(ring, n, m, random_profile(ring, t, rng), rng);
                const Matrix word = m < 66 ? code->encode(Matrix::random(ring, k, m, rng)) + error : error;
                const Matrix deviations =
                    trial % 7 == 0 ? Matrix::random(ring, 2, m, rng) : Matrix::random(ring, trial % 3, n, rng) * error;
                Attempt on_bits, in_lanes;
                const Matrix found = code->steps().correct(word, deviations, on_bits);
                const Matrix expected = code->steps().correct_in_lanes(word, deviations, in_lanes);
                ASSERT_EQ(findings_text({on_bits}), findings_text({in_lanes})) << ring.name() << ", m = " << m;
                ASSERT_TRUE(in_lanes.failure != Failure::none || found == expected);
                seen.insert(in_lanes.failure);
            }
        }
    }
    EXPECT_EQ(seen.size(), 4U);
}

}  // namespace
}  // namespace lrpcsim
