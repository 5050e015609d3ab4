#include <algorithm>
#include <numbers>

#include <gtest/gtest.h>

#include "channel/lattice/listener_tasks.hpp"
#include "channel/lattice/noise.hpp"
#include "tests/support/full_size.hpp"

namespace lrpcsim::channel {
namespace {

using Point = Lattice::Point;

// By Box and Muller's method, which the simulator does not use.
double standard_normal(Rng& rng) {
    const double radius = std::sqrt(-2 * std::log(1 - rng.uniform()));
    return radius * std::cos(2 * std::numbers::pi * rng.uniform());
}

Gains at_snr(double snr_db, Gains gains) {
    for (Complex& gain : gains) gain *= std::pow(10, snr_db / 20);
    return gains;
}

Point plus(Point a, const Point& b, double sign = 1) {
    for (std::size_t i = 0; i < a.size(); ++i) a[i] += sign * b[i];
    return a;
}

// The whole way of one block: data, dithers, the air and the receiver. Returns the wrong elements.
std::size_t send_a_block(const Lattice& lattice, const Gains& gains, const Combination& aim, Rng& rng) {
    const Ring& ring = lattice.ring();
    const auto q = double(ring.characteristic());
    Point heard{}, dithers{};
    std::vector<Element> wanted(lattice.elements());
    for (std::size_t sender = 0; sender < gains.size(); ++sender) {
        Point data{};
        for (std::size_t i = 0; i < lattice.dimensions(); ++i) data[i] = double(rng.below(ring.characteristic()));
        const Point codeword = lattice.point_at(data), dither = lattice.dithered(rng), sum = plus(codeword, dither);
        const Point sent = plus(sum, lattice.scaled(lattice.nearest(lattice.scaled(sum, 1 / q)), q), -1);
        heard = plus(heard, lattice.scaled(sent, gains[sender]));
        dithers = plus(dithers, lattice.scaled(dither, aim.a[sender].value()));
        for (std::size_t i = 0; i < wanted.size(); ++i)
            wanted[i] = ring.add(wanted[i], ring.multiply(lattice.element(aim.a[sender]),
                                                          lattice.element(lattice.coordinates(codeword), i)));
    }
    for (std::size_t i = 0; i < lattice.dimensions(); ++i)
        heard[i] += std::sqrt(lattice.power()) * standard_normal(rng);
    const Lattice::Coordinates found =
        lattice.coordinates(lattice.nearest(plus(lattice.scaled(heard, aim.scale), dithers, -1)));
    std::size_t wrong = 0;
    for (std::size_t i = 0; i < wanted.size(); ++i) wrong += lattice.element(found, i) != wanted[i] ? 1 : 0;
    return wrong;
}

// The share of groups of elements that the sampler gets wrong.
double sampled_share(const Lattice& lattice, const Gains& gains, const Combination& aim, std::size_t group,
                     std::size_t groups) {
    Rng rng(5);
    double wrong = 0;
    for (std::size_t done = 0; done < groups; done += 100) {
        const Matrix errors = lattice_errors(lattice, gains, aim, 100 * group, rng);
        for (std::size_t i = 0; i < 100 * errors.rows(); ++i)
            wrong += errors.column_range(i * group, group).is_zero() ? 0 : 1;
    }
    return wrong / double(groups);
}

Combination best_of_all(const Lattice& lattice, const Gains& gains) {
    return best_combination(lattice, gains, [&](const auto& a) { return are_independent(lattice, {a}); })
        .value_or(Combination{});
}

TEST(Lattice, CarriesOnlyItsRings) {
    EXPECT_THROW(Lattice("integer", Ring::get(2, 2, 2)), ParameterError);
    EXPECT_THROW(Lattice("eisenstein", Ring::get(2, 2)), ParameterError);
    EXPECT_THROW(Lattice("eisenstein", Ring::get(7, 1, 2)), ParameterError);
    EXPECT_EQ(Lattice("e8", Ring::get(3, 2)).neighbours().size(), 240);
}

TEST(Lattice, ASenderHasTheStatedPower) {
    Rng rng(1);
    for (const std::string& name : Lattice::names()) {
        const Lattice lattice(name, Ring::get(5, 1, name == "eisenstein" ? 2 : 1));
        double sum = 0;
        for (int i = 0; i < 20000; ++i) {
            for (const double value : lattice.dithered(rng)) sum += value * value;
        }
        EXPECT_NEAR(sum / 20000 / double(lattice.dimensions()) / lattice.power(), 1, 0.02) << name;
    }
}

TEST(LatticeErrors, AgreeWithAnIndependentModelForZ4) {
    struct Row {
        double snr_db;
        Gains gains;
        std::vector<LatticeInteger> a;
        double integer, e8;
    };
    for (const Row& row : {Row{16, {1, 1}, {{1}, {1}}, 4.6e-2, 2.6e-3}, Row{17, {1, 1}, {{1}, {1}}, 1.65e-2, 2.8e-4},
                           Row{22, {0.9, 0.47}, {{2}, {1}}, 1.17e-1, 1.7e-2}}) {
        for (const auto& [name, share] : {std::pair{"integer", row.integer}, {"e8", row.e8}}) {
            const Lattice lattice(name, Ring::get(2, 2));
            const Gains gains = at_snr(row.snr_db, row.gains);
            const Combination aim = best_of_all(lattice, gains);
            EXPECT_EQ(aim.a, row.a);
            const std::size_t blocks = 100 * std::size_t(6 / share);
            EXPECT_NEAR(sampled_share(lattice, gains, aim, 8, blocks), share,
                        4 * std::sqrt(share / double(blocks) + share / 4e5))
                << name;
        }
    }
}

TEST(LatticeErrors, AgreeWithSendingRealSymbols) {
    LRPCSIM_FULL_SIZE_ONLY();
    struct Row {
        const char* name;
        const Ring& ring;
        Gains gains;
    };
    Rng rng(2);
    for (const Row& row :
         {Row{"integer", Ring::get(3, 1), at_snr(17, {1, -0.8})}, Row{"integer", Ring::get(2, 1), {0.5}},
          Row{"e8", Ring::get(2, 2), at_snr(15.3, {1})}, Row{"e8", Ring::get(2, 1), at_snr(9, {1, 1.1})},
          Row{"eisenstein", Ring::get(2, 2, 2), at_snr(17, {{0.2, 1}, {-0.7, 0.75}})},
          Row{"eisenstein", Ring::get(5, 1, 2), at_snr(23, {1, {0.25, 0.45}})}}) {
        const Lattice lattice(row.name, row.ring);
        const Combination aim = best_of_all(lattice, row.gains);
        constexpr std::size_t blocks = 30000;
        double wrong_blocks = 0, wrong_elements = 0;
        for (std::size_t i = 0; i < blocks; ++i) {
            const std::size_t wrong = send_a_block(lattice, row.gains, aim, rng);
            wrong_blocks += wrong > 0 ? 1 : 0;
            wrong_elements += double(wrong);
        }
        ASSERT_GT(wrong_blocks, 60) << row.name;
        const double noise = 5 / std::sqrt(wrong_blocks);
        EXPECT_NEAR(sampled_share(lattice, row.gains, aim, lattice.elements(), 2 * blocks) * blocks / wrong_blocks, 1,
                    noise)
            << row.name;
        EXPECT_NEAR(sampled_share(lattice, row.gains, aim, 1, 2 * blocks * lattice.elements()) * blocks *
                        double(lattice.elements()) / wrong_elements,
                    1, noise);
    }
}

TEST(Team, TheBetterListenerChoosesFirstAndTheOtherAddsSomethingNew) {
    const Lattice lattice("integer", Ring::get(2, 2));
    const std::vector<Gains> gains{at_snr(20, {1, 0.9}), at_snr(20, {1, 1})};
    const auto apart = choose_combinations(lattice, {{0, {true, true}, 0}, {1, {true, true}, 1}}, gains);
    const auto together = choose_combinations(lattice, {{0, {false, false}, 0}, {1, {false, false}, 0}}, gains);
    const auto aim = [](const std::optional<Combination>& one) { return one.value_or(Combination{}).a; };
    const std::vector<LatticeInteger> sum{{1}, {1}};
    EXPECT_TRUE(aim(apart[0]) == sum && aim(apart[1]) == sum && aim(together[1]) == sum);
    EXPECT_TRUE(are_independent(lattice, {aim(together[0]), sum}));
}

double noise_by_formula(const Gains& gains, const std::vector<LatticeInteger>& a) {
    Complex product = 0;
    double strength = 1, length = 0;
    for (std::size_t i = 0; i < a.size(); ++i) {
        product += std::conj(gains[i]) * a[i].value();
        strength += std::norm(gains[i]);
        length += std::norm(a[i].value());
    }
    return length - std::norm(product) / strength;
}

TEST(Combination, IsTheBestThatBruteForceFinds) {
    Rng rng(3);
    for (int trial = 0; trial < 48; ++trial) {
        const bool complex = trial % 3 == 2;
        const Lattice lattice(complex ? "eisenstein" : "integer",
                              Ring::get(complex || trial % 2 == 0 ? 2 : 3, 2, complex ? 2 : 1));
        Gains gains(trial % 3 == 1 ? 3 : 2);
        for (Complex& gain : gains) gain = fading(lattice, rng) * (trial % 3 == 0 ? 14.0 : complex ? 2.5 : 4.0);
        const OfUse of_use = [&](const std::vector<LatticeInteger>& a) {
            return trial % 4 < 2
                       ? std::ranges::all_of(a, [&](const LatticeInteger& one) { return lattice.is_unit(one); })
                       : are_independent(lattice, {a});
        };
        const Combination best = best_combination(lattice, gains, of_use).value_or(Combination{});
        EXPECT_NEAR(best.noise, noise_by_formula(gains, best.a), 1e-9);
        double strength = 1, least = HUGE_VAL;
        for (const Complex& gain : gains) strength += std::norm(gain);
        // The noise is at least |a|²/strength, and a coordinate is at most 2/√3 times |a|.
        const auto reach = std::int64_t(1.16 * std::sqrt(best.noise * strength)) + 1;
        std::vector<std::int64_t> digits(gains.size() * (complex ? 2 : 1), -reach);
        for (std::vector<LatticeInteger> a(gains.size()); digits.back() <= reach;) {
            for (std::size_t i = 0; i < a.size(); ++i) a[i] = {digits[i], complex ? digits[a.size() + i] : 0};
            if (const double noise = noise_by_formula(gains, a); noise < least && of_use(a)) least = noise;
            for (std::size_t i = 0; ++digits[i] > reach && i + 1 < digits.size(); ++i) digits[i] = -reach;
        }
        EXPECT_NEAR(best.noise, least, 1e-9) << trial;
    }
}

}  // namespace
}  // namespace lrpcsim::channel
