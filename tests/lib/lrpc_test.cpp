#include "lrpcsim/lrpc.hpp"

#include <gtest/gtest.h>

#include "lrpcsim/decoding.hpp"
#include "lrpcsim/module.hpp"
#include "tests/support/rings.hpp"

namespace lrpcsim {
namespace {

const std::vector<CodeParameters> assorted_codes{
    {2, 2, 1, 21, 20, 8, 2}, {2, 1, 1, 24, 16, 8, 2},     {3, 2, 1, 13, 12, 5, 2},         {2, 3, 3, 12, 10, 4, 2},
    {2, 3, 1, 30, 18, 9, 3}, {2, 32, 1, 11, 10, 4, 2},    {4294967291, 1, 2, 10, 8, 2, 2}, {5, 3, 1, 75, 24, 8, 8},
    {2, 1, 1, 3, 2, 1, 2},   {65521, 2, 1, 70, 70, 35, 2}};

TEST(Lrpc, RandomCodesHaveEveryPropertyAndEncodeSystematically) {
    Rng rng(15);
    for (const CodeParameters& parameters : assorted_codes) {
        const auto code = LrpcCode::random(parameters, 1);
        const LrpcProperties has = check_properties(code->definition());
        EXPECT_TRUE(has.unique_decoding && has.maximal_row_span && has.unity && has.base_ring && has.full_square);
        EXPECT_EQ(code->parameters(), parameters);
        const Matrix messages = Matrix::random(code->ring(), code->k(), 3 * code->m(), rng);
        const Matrix codewords = code->encode(messages);
        EXPECT_EQ(code->messages_of(codewords), messages);
        EXPECT_TRUE(code->syndromes(codewords).is_zero());
        const Matrix word = Matrix::random(code->ring(), code->n(), 2 * code->m(), rng);
        EXPECT_EQ(code->syndromes(word), code->LinearCode::syndromes(word));
    }
}

TEST(Lrpc, EachPropertyCheckNoticesItsOwnFault) {
    const LrpcDefinition good = LrpcCode::random({}, 1)->definition();
    const Ring& ring = good.f.ring();
    LrpcDefinition bad = good;
    bad.h_ext.paste(0, 3, Matrix(ring, 24, 1));
    EXPECT_FALSE(check_properties(bad).unique_decoding);
    EXPECT_THROW(LrpcCode{bad}, ParameterError);
    bad = good;
    bad.h_ext.paste(5, 0, good.h_ext.row(4));
    EXPECT_FALSE(check_properties(bad).maximal_row_span);
    bad = good;
    bad.h_ext.set(7, 7, {2});
    EXPECT_FALSE(check_properties(bad).unity);
    EXPECT_FALSE(check_properties(LrpcCode::random({}, 1, false)->definition()).base_ring);
}

TEST(Lrpc, DecodesWheneverTheThreeConditionsHold) {
    Rng rng(16);
    for (const CodeParameters& parameters : assorted_codes) {
        for (const bool base_ring : {true, false}) {
            const auto code = LrpcCode::random(parameters, 2, base_ring);
            int decoded = 0;
            for (std::size_t trial = 0; trial < 40; ++trial) {
                const Matrix sent = code->encode(Matrix::random(code->ring(), code->k(), code->m(), rng));
                const RankProfile profile = random_profile(code->ring(), trial % (code->radius() + 1), rng);
                const Matrix error = random_with_profile(code->ring(), code->n(), code->m(), profile, rng);
                const Decoding result = decode_word(*code, sent + error, {"basic"});
                // The outcome depends on the error alone, which lets failure rates be measured on the zero word.
                const Decoding alone = decode_word(*code, error, {"basic"});
                ASSERT_EQ(result.failure, alone.failure);
                if (first_broken_condition(*code, error) != Condition::none) continue;
                ASSERT_TRUE(result.ok()) << code->ring().name() << ": " << name(result.failure);
                EXPECT_EQ(result.codewords, sent);
                ++decoded;
            }
            EXPECT_GE(decoded, 10);
        }
    }
}

TEST(Lrpc, ConditionsMatchTheirDefinitions) {
    const auto code = LrpcCode::random({2, 2, 1, 8, 10, 4, 2}, 3);
    const Extension& extension = code->extension();
    const Module f(code->definition().f);
    Rng rng(17);
    std::set<Condition> seen;
    for (int trial = 0; trial < 300; ++trial) {
        const Module support(random_with_profile(code->ring(), 2, 8, random_profile(code->ring(), 2, rng), rng));
        const Matrix error = random_with_profile(code->ring(), 10, 2, {2}, rng) * support.basis();
        const Module full = product(extension, support, f), syndromes(code->syndromes(error));
        const Module shifted = product(extension, syndromes, Module(extension.inverse(code->definition().f.row(1))));
        const RankProfile doubled{2 * support.profile()[0], 2 * support.profile()[1]};
        const Condition expected = full.profile() != doubled                     ? Condition::product
                                   : syndromes != full                           ? Condition::syndrome
                                   : intersection(syndromes, shifted) != support ? Condition::intersection
                                                                                 : Condition::none;
        EXPECT_EQ(first_broken_condition(*code, error), expected);
        seen.insert(expected);
    }
    EXPECT_EQ(seen.size(), 4U);
}

TEST(Lrpc, SaysWhichLambdaWouldDo) {
    try {
        check_lrpc_parameters({2, 2, 1, 21, 20, 14, 2});
        FAIL();
    } catch (const ParameterError& error) {
        EXPECT_STREQ(error.parameter(), "k");
        EXPECT_NE(std::string(error.what()).find("k <= 10, or lambda = 4"), std::string::npos);
    }
}

}  // namespace
}  // namespace lrpcsim
