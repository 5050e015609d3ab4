// Each link model against its closed form.
#include "channel/links/link.hpp"

#include <gtest/gtest.h>

#include "channel/links/gaussian.hpp"
#include "lrpcsim/linear_algebra.hpp"
#include "tests/support/networks.hpp"

namespace lrpcsim::channel {
namespace {

constexpr std::size_t header = 10, payload = 40;
constexpr Time packet_time = 100'000'000;

struct Try {
    Crossing crossing;
    Matrix error;
};

// Zero packets, so that what arrives is the error. Each `run` of them is one generation.
std::vector<Try> send(const Network& network, std::size_t count, const Ring& ring = Ring::get(2, 3),
                      std::size_t run = 1) {
    Link link(network, 0, {ring, header, payload}, 1000, 5);
    std::vector<Try> all;
    for (std::size_t i = 0; i < count; ++i) {
        Matrix symbols(ring, 1, header + payload);
        const Transit transit{symbols, link.free_at(), i / run};
        link.pollute(transit);
        const Crossing crossing = link.try_once(transit);
        all.push_back({crossing, std::move(symbols)});
    }
    return all;
}

template <class Test>
double share(const std::vector<Try>& all, const Test& test) {
    return double(std::count_if(all.begin(), all.end(), test)) / double(all.size());
}

bool is_lost(const Try& sent) {
    return sent.crossing.lost;
}

double four_sigma(double chance, double trials) {
    return 4 * std::sqrt(chance * (1 - chance) / trials);
}

double symbol_error_share(const std::vector<Try>& all) {
    double wrong = 0;
    for (const Try& sent : all) {
        for (std::size_t j = 0; j < header + payload; ++j) wrong += sent.error.at(0, j) == Element{} ? 0 : 1;
    }
    return wrong / double(all.size() * (header + payload));
}

TEST(Link, SendsOnePacketAtATime) {
    const std::vector<Try> all = send(line(1), 3);
    EXPECT_EQ(all[2].crossing.arrival, 3 * packet_time + from_seconds(1e-5));
    EXPECT_TRUE(all[2].error.is_zero());
}

TEST(Link, LosesAndDetectsAtItsRates) {
    const Network network = line(1, {{{"loss", {0.1}}, {"corrupt", {0.2}}, {"detect", {0.25}}}});
    const std::vector<Try> all = send(network, 20000);
    const double lost = 1 - 0.9 * (1 - 0.2 * 0.25), damaged = 0.9 * 0.2 * 0.75;
    EXPECT_NEAR(share(all, is_lost), lost, four_sigma(lost, 20000));
    EXPECT_NEAR(share(all, [](const Try& sent) { return !is_lost(sent) && !sent.error.is_zero(); }), damaged,
                four_sigma(damaged, 20000));
    EXPECT_NEAR(Link(network, 0, {Ring::get(2, 3), header, payload}, 1000, 5).loss_share(), lost, 1e-12);
}

TEST(Link, BurstsHaveTheMarkovChainsShareAndLength) {
    const std::vector<Try> all = send(line(1, {{{"burst.enter", {0.02}}, {"burst.leave", {0.25}}}}), 60000);
    double bursts = 0;
    for (std::size_t i = 1; i < all.size(); ++i) bursts += is_lost(all[i]) && !is_lost(all[i - 1]) ? 1 : 0;
    EXPECT_NEAR(share(all, is_lost), 0.02 / 0.27, 0.011);
    EXPECT_NEAR(share(all, is_lost) * 60000 / bursts, 1 / 0.25, 0.42);
    EXPECT_NEAR(
        share(send(line(1, {{{"burst.enter", {0.3}}, {"burst.leave", {0.7}}, {"burst.loss", {0.5}}}}), 20000), is_lost),
        0.15, four_sigma(0.15, 20000));
}

// Two uniform delays in [0, J] swap packets that leave T apart with chance (1 − T/J)²/2.
TEST(Link, JitterReordersNeighbours) {
    const std::vector<Try> all = send(line(1, {{{"jitter", {4 * to_seconds(packet_time)}}}}), 20000);
    double swapped = 0;
    for (std::size_t i = 1; i < all.size(); ++i)
        swapped += all[i].crossing.arrival < all[i - 1].crossing.arrival ? 1 : 0;
    EXPECT_NEAR(swapped / 20000, 0.75 * 0.75 / 2, four_sigma(0.28, 20000));
}

TEST(Link, OutagesLoseExactlyWhatLeavesDuringThem) {
    const std::vector<Try> all = send(line(1, {{{"outages", {0.001, 0.002, 0.005, 0.0055}}}}), 100);
    for (std::size_t i = 0; i < all.size(); ++i)
        EXPECT_EQ(is_lost(all[i]), (i >= 10 && i < 20) || (i >= 50 && i < 55)) << i;
}

TEST(Link, SymbolErrorsComeAtTheirRateAndValuation) {
    const std::vector<Try> all = send(line(1, {{{"symbol_error", {0.02}}, {"valuation", {2}}}}), 4000);
    EXPECT_NEAR(symbol_error_share(all), 0.02, four_sigma(0.02, 4000 * 50));
    EXPECT_NEAR(share(all, [](const Try& sent) { return sent.error.is_zero(); }), std::pow(0.98, 50),
                four_sigma(0.36, 4000));
    EXPECT_EQ(share(all, [](const Try& sent) { return rank(sent.error) != rank_profile(sent.error)[2]; }), 0);
}

TEST(Link, CorruptionCanSpareTheHeaderAndBeAMultipleOfP) {
    for (const Try& sent : send(line(1, {{{"corrupt", {1}}, {"protect_header", {1}}, {"valuation", {1}}}}), 50)) {
        EXPECT_TRUE(sent.error.column_range(0, header).is_zero());
        EXPECT_EQ(rank_profile(sent.error), (RankProfile{0, 1, 0}));
    }
}

TEST(Link, RankErrorsHaveTheirProfileInEachGenerationThatTheyStrike) {
    const std::vector<Try> all = send(line(1, {{{"rank_error.profile", {1, 0, 2}}, {"rank_error.probability", {0.3}}}}),
                                      24000, Ring::get(2, 3), 24);
    double struck = 0;
    for (std::size_t first = 0; first < all.size(); first += 24) {
        Matrix error = all[first].error;
        for (std::size_t i = 1; i < 24; ++i) error.append_rows(all[first + i].error);
        if (error.is_zero()) continue;
        EXPECT_EQ(rank_profile(error), (RankProfile{1, 0, 2}));
        ++struck;
    }
    EXPECT_NEAR(struck / 1000, 0.3, four_sigma(0.3, 1000));
}

RankProfile profile_among(const std::vector<Try>& all, std::size_t first, std::size_t count) {
    Matrix error = all[first].error;
    for (std::size_t i = 1; i < count; ++i) error.append_rows(all[first + i].error);
    return rank_profile(error);
}

TEST(Link, ARankAndAKindStandForAProfile) {
    const std::vector<RankProfile> profiles{{5, 0, 0}, {0, 5, 0}, {3, 2, 0}};
    for (std::size_t kind = 0; kind < profiles.size(); ++kind) {
        const Network network = line(1, {{{"rank_error.rank", {5}}, {"rank_error.kind", {double(kind)}}}});
        EXPECT_EQ(profile_among(send(network, 30, Ring::get(2, 3), 30), 0, 30), profiles[kind]);
    }
    EXPECT_EQ(profile_among(send(line(1, {{{"rank_error.rank", {0}}}}), 30), 0, 30), (RankProfile{0, 0, 0}));
}

TEST(Link, ABlockOfPacketsSharesARankErrorWhateverTheirGenerations) {
    const Network network = line(1, {{{"rank_error.rank", {3}}, {"rank_error.block", {30}}}});
    const std::vector<Try> all = send(network, 90, Ring::get(2, 3), 1), other = send(network, 90, Ring::get(2, 3), 90);
    EXPECT_EQ(profile_among(all, 30, 30), (RankProfile{3, 0, 0}));
    EXPECT_EQ(profile_among(all, 15, 30), (RankProfile{6, 0, 0}));
    for (std::size_t i = 0; i < all.size(); ++i) EXPECT_EQ(all[i].error, other[i].error);
}

TEST(Link, NoChecksumCatchesAFaultySender) {
    Network network = line(1, {{{"detect", {1}}}});
    network.nodes[0].pollution = {{{"corrupt", {0.3}}}};
    const std::vector<Try> all = send(network, 5000);
    EXPECT_EQ(share(all, is_lost), 0);
    EXPECT_NEAR(share(all, [](const Try& sent) { return !sent.error.is_zero(); }), 0.3, four_sigma(0.3, 5000));
}

// 2·Q(√(3·SNR)/p^r), while noise seldom wraps all the way round.
TEST(GaussianLink, HasTheClosedFormSymbolErrorRate) {
    for (const auto& [ring, snr_db] :
         {std::pair{&Ring::get(2, 2), 13.0}, {&Ring::get(3, 2), 20.0}, {&Ring::get(2, 8), 50.0}}) {
        const double expected = std::erfc(std::sqrt(1.5 * std::pow(10, snr_db / 10)) / double(ring->characteristic()));
        const LinkSettings settings{{{"snr_db", {snr_db}}}};
        EXPECT_NEAR(symbol_error_share(send(line(1, settings), 4000, *ring)), expected,
                    four_sigma(expected, 4000 * 50));
        EXPECT_NEAR(GaussianChannel({settings, {*ring, header, payload}, 1}).symbol_error_rate(), expected, 1e-9);
    }
    const LinkSettings drowned{{{"snr_db", {-3}}}};
    EXPECT_NEAR(symbol_error_share(send(line(1, drowned), 4000, Ring::get(2, 1))),
                GaussianChannel({drowned, {Ring::get(2, 1), header, payload}, 1}).symbol_error_rate(),
                four_sigma(0.5, 4000 * 50));
}

TEST(GaussianLink, AReceiverHearsTheIntegerCombination) {
    const Ring& ring = Ring::get(3, 2);
    Rng rng(1);
    const Matrix a = Matrix::random(ring, 1, 50, rng), b = Matrix::random(ring, 1, 50, rng);
    const LinkSettings settings{{{"snr_db", {60}}}};
    GaussianChannel air({settings, {ring, header, payload}, 1});
    const GaussianChannel::Heard heard = air.hear(std::vector<GaussianChannel::Sender>{{&a, 2.05}, {&b, -1}});
    EXPECT_FALSE(heard.damaged);
    EXPECT_TRUE(heard.symbols == a + a - b);
    EXPECT_TRUE(air.hear(std::vector<GaussianChannel::Sender>{{&a, 2.3}, {&b, -1}}).damaged);
}

}  // namespace
}  // namespace lrpcsim::channel
