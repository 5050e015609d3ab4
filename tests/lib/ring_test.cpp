#include "lrpcsim/ring.hpp"

#include <gtest/gtest.h>

#include "tests/support/rings.hpp"

namespace lrpcsim {
namespace {

TEST(Ring, TeichmullerDigitsInZ8AreThePapersExample) {
    const std::vector<Element> expected{{1}, {0}, {1}};
    EXPECT_EQ(Ring::get(2, 3).teichmuller_digits({5}), expected);
}

TEST(Ring, HenselLiftAndTeichmullerDigitsInGR83AreThePapersExample) {
    const std::vector<std::uint32_t> lifted = hensel_lift(2, 3, {1, 1, 0, 1});
    ASSERT_EQ(lifted, (std::vector<std::uint32_t>{7, 5, 6, 1}));
    const Ring& ring = Ring::with_modulus(2, 3, lifted);
    const Element eta{0, 1};
    EXPECT_EQ(ring.power(eta, 7), Element{1});
    const std::vector<Element> expected{ring.power(eta, 6), ring.power(eta, 4), ring.power(eta, 5)};
    EXPECT_EQ(ring.teichmuller_digits({5, 0, 3}), expected);
}

TEST(Ring, ValuationsInZ8AreThePapersExample) {
    const Ring& ring = Ring::get(2, 3);
    EXPECT_EQ(ring.valuation({1}), 0U);
    EXPECT_EQ(ring.valuation({2}), 1U);
    EXPECT_EQ(ring.valuation({4}), 2U);
    EXPECT_EQ(ring.valuation({0}), 3U);
}

TEST(Ring, CountsItsUnitsAsTheClosedFormDoes) {
    const Ring& ring = Ring::get(3, 2, 2);
    int units = 0;
    for_every_row(ring, 1, [&](const Matrix& a) { units += ring.is_unit(a.at(0, 0)) ? 1 : 0; });
    EXPECT_EQ(units, 81 - 9);
}

TEST(Ring, InvertsUnitsAndRebuildsElementsFromTheirDigits) {
    Rng rng(1);
    for (const Ring* ring : assorted_rings()) {
        for (int trial = 0; trial < 20; ++trial) {
            const Element a = Matrix::random(*ring, 1, 1, rng).at(0, 0);
            if (ring->is_unit(a)) {
                EXPECT_EQ(ring->multiply(a, ring->inverse(a)), Element{1}) << ring->name();
            } else {
                EXPECT_THROW(ring->inverse(a), std::domain_error);
            }
            Element sum{};
            const std::vector<Element> digits = ring->teichmuller_digits(a);
            for (unsigned i = 0; i < ring->r(); ++i) {
                EXPECT_EQ(ring->teichmuller(digits[i]), digits[i]);
                sum = ring->add(sum, ring->multiply(ring->from_integer(ring->p_to_the(i)), digits[i]));
            }
            EXPECT_EQ(sum, a) << ring->name();
        }
    }
}

TEST(Ring, RefusesWhatIsNoGaloisRing) {
    EXPECT_THROW(Ring::get(6, 1), ParameterError);
    EXPECT_THROW(Ring::get(1, 1), ParameterError);
    EXPECT_THROW(Ring::get(2, 0), ParameterError);
    EXPECT_THROW(Ring::get(2, 33), ParameterError);
    EXPECT_THROW(Ring::get(65537, 2), ParameterError);
    EXPECT_THROW(Ring::get(2, 2, 9), ParameterError);
    EXPECT_THROW(Ring::with_modulus(2, 2, {1, 0, 1}), ParameterError);
    EXPECT_THROW(Ring::with_modulus(2, 2, {1, 1, 3}), ParameterError);
}

}  // namespace
}  // namespace lrpcsim
