#include <gtest/gtest.h>

#include "lrpcsim/decoding.hpp"
#include "lrpcsim/gabidulin.hpp"
#include "lrpcsim/linear_algebra.hpp"
#include "lrpcsim/lrpc.hpp"

namespace lrpcsim {
namespace {

constexpr CodeParameters each{2, 2, 2, 37, 12, 6, 2};

std::vector<std::shared_ptr<const LinearCode>> sums(std::size_t blocks) {
    return {LrpcCode::random_sum(each, blocks, 1), GabidulinCode::random_sum(each, blocks, 1)};
}

TEST(DirectSum, EachBlockIsEncodedAlone) {
    EXPECT_EQ(LrpcCode::random(each, 1)->blocks(), 1);
    Rng rng(1);
    for (const auto& code : sums(3)) {
        EXPECT_EQ(code->blocks(), 3);
        Matrix message(code->ring(), 18, 37);
        message.paste(6, 0, Matrix::random(code->ring(), 6, 37, rng));
        const Matrix word = code->encode(message);
        EXPECT_TRUE(word.row_range(0, 12).is_zero() && word.row_range(24, 12).is_zero());
        const Matrix error = random_with_profile(code->ring(), 36, 37, {1, 1}, rng);
        EXPECT_EQ(decode_word(*code, word + error, {"basic"}).codewords, word);
    }
}

// A sink that is a source has many spare checks, and none of them is on what it lacks.
TEST(DirectSum, ChecksOfOneBlockVouchForNoOther) {
    Rng rng(2);
    for (const auto& code : sums(2)) {
        const Ring& ring = code->ring();
        const Matrix word = code->encode(Matrix::random(ring, 12, 3 * each.m, rng));
        for (std::size_t heard = 6; heard <= 9; ++heard) {
            Matrix mixing = Matrix::identity(ring, 24).row_range(0, 12);
            mixing.append_rows(Matrix::random(ring, heard, 24, rng));
            Matrix payload = mixing * word;
            payload.paste(13, 0, Matrix::random(ring, 1, word.columns(), rng));
            const Decoding result = decode_packets(*code, side_by_side(mixing, payload));
            EXPECT_EQ(result.ok(), heard >= 8) << heard;
            EXPECT_TRUE(!result.ok() || result.codewords == word);
        }
    }
}

}  // namespace
}  // namespace lrpcsim
