#include <gtest/gtest.h>

#include "lrpcsim/gabidulin.hpp"
#include "lrpcsim/linear_algebra.hpp"
#include "lrpcsim/receiver.hpp"
#include "tests/support/full_size.hpp"

namespace lrpcsim {
namespace {

// The matrix over Z/p^r whose entries are the digits of a number.
Matrix numbered_matrix(const Ring& ring, std::size_t rows, std::size_t columns, std::uint64_t number) {
    Matrix matrix(ring, rows, columns);
    for (std::size_t i = 0; i < rows * columns; ++i, number /= ring.characteristic())
        matrix.set(i / columns, i % columns, ring.from_integer(number % ring.characteristic()));
    return matrix;
}

struct GuardedOutcomes {
    std::size_t right = 0, wrong = 0;
};

// Every error of rank z at most, on packets with these coefficients. A change of the coefficients themselves is the
// same as such an error, since E is whatever separates Y from A·C.
GuardedOutcomes try_every_error(const LinearCode& code, const Matrix& coefficients, std::size_t z, double guard) {
    const Ring& ring = code.ring();
    Rng rng(5);
    const Matrix message = Matrix::random(ring, code.k(), code.m(), rng), sent = coefficients * code.encode(message);
    const auto count = std::uint64_t(std::pow(ring.characteristic(), sent.rows() * sent.columns()));
    GuardedOutcomes outcomes;
    for (std::uint64_t number = 0; number < count; ++number) {
        const Matrix error = numbered_matrix(ring, sent.rows(), sent.columns(), number);
        if (rank(error) > z) continue;
        for (const char* decoder : {"basic", "joint"}) {
            Receiver receiver(code, 1, {.decoder = decoder, .evidence_bits = 0, .guard = guard});
            receiver.add(side_by_side(coefficients, sent + error));
            const Receiver::Verdict verdict = receiver.verdict(false);
            if (verdict.ok()) ++(verdict.messages == message ? outcomes.right : outcomes.wrong);
        }
    }
    return outcomes;
}

TEST(Guard, NoErrorWithinItFoolsAGabidulinSink) {
    LRPCSIM_FULL_SIZE_ONLY();
    struct Case {
        CodeParameters code;
        std::size_t packets, z;
    };
    std::size_t right = 0, wrong_without_guard = 0;
    Rng rng(6);
    for (const Case& one : {Case{{2, 1, 1, 4, 4, 2}, 3, 1},
                            {{2, 1, 1, 4, 4, 2}, 4, 1},
                            {{2, 1, 1, 4, 4, 1}, 4, 1},
                            {{2, 1, 1, 3, 3, 1}, 5, 2},
                            {{2, 2, 1, 3, 3, 1}, 3, 1},
                            {{2, 2, 1, 2, 2, 1}, 4, 1},
                            {{3, 1, 1, 3, 3, 1}, 3, 1},
                            {{2, 1, 1, 4, 3, 2}, 4, 1},
                            {{2, 3, 1, 2, 2, 1}, 3, 1}}) {
        const auto code = GabidulinCode::random(one.code, 1);
        // Uniform coefficients over so small a ring bring erasures, deviations and multiples of p.
        const std::size_t independent = std::min(one.packets, code->n());
        for (const Matrix& coefficients :
             {random_with_profile(code->ring(), one.packets, code->n(), {independent}, rng),
              Matrix::random(code->ring(), one.packets, code->n(), rng)}) {
            const GuardedOutcomes guarded =
                try_every_error(*code, coefficients, one.z, double(one.z) / double(one.packets));
            EXPECT_EQ(guarded.wrong, 0U);
            right += guarded.right;
            if (code->ring().r() == 1) wrong_without_guard += try_every_error(*code, coefficients, one.z, 0).wrong;
        }
    }
    EXPECT_GT(right, 1000U);
    EXPECT_GT(wrong_without_guard, 0U);
}

TEST(Guard, TheSinkWaitsForJustEnoughPackets) {
    const auto code = GabidulinCode::random({2, 2, 4, 31, 30, 15}, 1);
    Rng rng(7);
    Matrix packets =
        side_by_side(Matrix::identity(code->ring(), 30), code->encode(Matrix::random(code->ring(), 15, 31, rng)));
    packets.paste(0, 30, Matrix::random(code->ring(), 3, 31, rng));
    const DecoderOptions options{.more_may_come = true, .guard = 0.25};
    EXPECT_EQ(least_packets(*code, options), 20U);
    Receiver receiver(*code, 1, options);
    for (std::size_t count = 1; count <= 24; ++count) {
        receiver.add(packets.row(count - 1));
        // 3 errors + 6 for the guard = 24 − 15
        EXPECT_EQ(receiver.is_worth_asking() && receiver.verdict().ok(), count == 24);
        EXPECT_EQ(decode_packets(*code, packets.row_range(0, count), options).ok(), count == 24);
    }
}

TEST(Guard, ACountMakesAReceiverWaitForAsManyMorePackets) {
    Rng rng(3);
    const auto drawn = GabidulinCode::random({2, 1, 8, 13, 12, 4}, 1);
    const GabidulinCode& code = *drawn;
    const Matrix identity = Matrix::identity(code.ring(), 12);
    const Matrix packets = side_by_side(identity, code.encode(Matrix::random(code.ring(), 4, 13, rng)));
    for (const std::size_t false_packets : {2, 5, 8}) {
        Receiver receiver(code, 1);
        receiver.allow_for(false_packets);
        for (std::size_t count = 1; count <= 12; ++count) {
            receiver.add(packets.row(count - 1));
            EXPECT_EQ(receiver.verdict().ok(), count >= 4 + false_packets) << count << ' ' << false_packets;
        }
    }
}

}  // namespace
}  // namespace lrpcsim
