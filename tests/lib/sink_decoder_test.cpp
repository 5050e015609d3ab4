#include <gtest/gtest.h>

#include "lrpcsim/decoding.hpp"
#include "lrpcsim/gabidulin.hpp"
#include "lrpcsim/lrpc.hpp"
#include "tests/support/rings.hpp"

namespace lrpcsim {
namespace {

struct Channel {
    std::size_t packets;
    std::size_t t;
    std::size_t stripes;
};

// The share of generations that decode, with uniform coefficients and errors of mixed valuations.
double success_rate(const LinearCode& code, const std::string& decoder, const Channel& channel, int trials = 60) {
    Rng rng({20, channel.packets, channel.t});
    const Ring& ring = code.ring();
    int decoded = 0;
    for (int trial = 0; trial < trials; ++trial) {
        const Matrix sent = code.encode(Matrix::random(ring, code.k(), channel.stripes * code.m(), rng));
        const Matrix a = Matrix::random(ring, channel.packets, code.n(), rng);
        const Matrix error =
            random_with_profile(ring, a.rows(), sent.columns(), random_profile(ring, channel.t, rng), rng);
        const Decoding result = decode_packets(code, side_by_side(a, a * sent + error), {decoder});
        if (!result.ok()) continue;
        EXPECT_EQ(result.codewords, sent);
        ++decoded;
    }
    return double(decoded) / trials;
}

TEST(SinkDecoders, ExpandedReachesPastBasic) {
    const auto code = LrpcCode::random({2, 2, 1, 67, 20, 8, 2}, 1);
    EXPECT_GT(success_rate(*code, "basic", {20, 3, 1}, 300), 0.9);
    EXPECT_GT(success_rate(*code, "basic", {32, 14, 1}), 0.85);
    for (const Channel& channel : {Channel{20, 7, 1}, {14, 2, 1}, {20, 7, 3}}) {
        EXPECT_EQ(success_rate(*code, "basic", channel), 0);
        EXPECT_GT(success_rate(*code, "expanded", channel), 0.7);
    }
}

TEST(SinkDecoders, JointNeedsOnlyOneSparePacketOnEveryRing) {
    for (const CodeParameters& parameters :
         {CodeParameters{2, 2, 4, 29, 20, 8, 2}, {251, 1, 1, 23, 20, 8, 2}, {17, 2, 1, 23, 20, 8, 3}}) {
        const std::vector<std::shared_ptr<const LinearCode>> codes{LrpcCode::random(parameters, 1),
                                                                   GabidulinCode::random(parameters, 1)};
        for (const auto& code : codes) {
            EXPECT_GT(success_rate(*code, "joint", {12, 3, 4}, 10), 0.75);
            EXPECT_GT(success_rate(*code, "joint", {23, 14, 16}, 10), 0.75);
            EXPECT_EQ(success_rate(*code, "joint", {12, 4, 8}, 10), 0);
            EXPECT_EQ(success_rate(*code, "auto", {8, 0, 8}, 10), 0);
        }
    }
}

TEST(SinkDecoders, StripesWithErrorsOfTheirOwnAreDecodedInTurn) {
    const auto code = LrpcCode::random({2, 2, 2, 23, 16, 8, 2}, 1);
    Rng rng(21);
    const Matrix sent = code->encode(Matrix::random(code->ring(), 8, 16 * code->m(), rng));
    Matrix error(code->ring(), 16, sent.columns());
    for (std::size_t i = 1; i < 16; ++i) error.set(i, i * code->m() + i, {2});
    const Decoding result = decode_word(*code, sent + error, {"basic"});
    ASSERT_TRUE(result.ok());
    EXPECT_EQ(result.codewords, sent);
}

TEST(SinkDecoders, ADuplicateOfADamagedPacketConfirmsNothing) {
    const auto code = LrpcCode::random({2, 2, 4, 29, 20, 8, 2}, 1);
    Rng rng(22);
    const Matrix a = Matrix::random(code->ring(), 8, 20, rng);
    Matrix packets = side_by_side(a, a * code->encode(Matrix::random(code->ring(), 8, 4 * code->m(), rng)));
    packets.set(3, 50, code->ring().add(packets.at(3, 50), {1}));
    for (int copy = 0; copy < 12; ++copy) packets.append_rows(packets.row(3));
    EXPECT_EQ(decode_packets(*code, packets).failure, Failure::too_few_packets);
}

// With q = 2 and n = 2k, k + 1 packets often leave some location unchecked, whatever m is.
TEST(SinkDecoders, AnErrorThatTheChecksCannotSeeIsNotAccepted) {
    const auto code = LrpcCode::random({2, 1, 1, 67, 8, 4, 2}, 1);
    Rng rng(23);
    int ambiguous = 0;
    for (int trial = 0; trial < 1500; ++trial) {
        const Matrix sent = code->encode(Matrix::random(code->ring(), 4, 67, rng));
        const Matrix a = Matrix::random(code->ring(), 5 + trial % 2, 8, rng);
        const Matrix error = random_with_profile(code->ring(), a.rows(), 67, {1}, rng);
        const Decoding result = decode_packets(*code, side_by_side(a, a * sent + error));
        ASSERT_TRUE(!result.ok() || result.codewords == sent);
        ambiguous += !result.attempts.empty() && result.attempts.back().failure == Failure::ambiguous ? 1 : 0;
    }
    EXPECT_GT(ambiguous, 0);
}

// With many deviations and m nearly used up, sums of rank-2 codewords hide one rank of the error.
TEST(SinkDecoders, AnErrorThatLooksOneRankSmallerIsNotAccepted) {
    const auto code = LrpcCode::random({2, 1, 1, 41, 16, 8, 2}, 4);
    Rng rng(24);
    int fooled_without_evidence = 0;
    for (int trial = 0; trial < 1500; ++trial) {
        const Matrix a = Matrix::random(code->ring(), 26, 16, rng);
        const Matrix packets = side_by_side(a, random_with_profile(code->ring(), 26, 41, {14}, rng));
        EXPECT_TRUE(decode_packets(*code, packets).codewords.is_zero());
        fooled_without_evidence += decode_packets(*code, packets, {"basic", -1000}).codewords.is_zero() ? 0 : 1;
    }
    EXPECT_GT(fooled_without_evidence, 0);
}

TEST(SinkDecoders, SayWhyTheyCannotApply) {
    const auto code = LrpcCode::random({2, 3, 1, 23, 18, 9, 3}, 1);
    EXPECT_NE(decoder_obstacle("expanded", *code).find("lambda = 2"), std::string::npos);
    EXPECT_NE(decoder_obstacle("best", *code).find("auto, basic, expanded, joint"), std::string::npos);
    EXPECT_THROW(decode_word(*code, Matrix(code->ring(), 18, 23), {"expanded"}), ParameterError);
    EXPECT_TRUE(decode_word(*code, Matrix(code->ring(), 18, 23)).ok());
}

}  // namespace
}  // namespace lrpcsim
