#include "lrpcsim/packing.hpp"

#include "tests/support/rings.hpp"
#include "tests/support/simd_targets.hpp"

namespace lrpcsim {
namespace {

TEST(Packer, PacksAnyEntriesTightly) {
    Rng rng(1);
    for (const Ring* ring : assorted_rings()) {
        const Matrix row = Matrix::random(*ring, 1, 301, rng);
        const Packer packer(*ring, 301, {301}, Packer::Covers::all_entries);
        EXPECT_LE(double(packer.bytes()), 1.03 * 301 * ring->element_bits() / 8 + 1) << ring->name();
        EXPECT_EQ(packer.unpack(packer.pack(row)), row) << ring->name();
    }
    EXPECT_EQ(Packer(Ring::get(3, 1), 5, {5}, Packer::Covers::all_entries).unpack("\xf3").rows(), 0U);
    EXPECT_EQ(Packer(Ring::get(2, 1), 5, {5}, Packer::Covers::all_entries).unpack("\x21").rows(), 0U);
}

TEST(Packer, PutsBitsWhereTheWireFormatSaysOnEverySimdTarget) {
    Rng rng(2);
    const std::vector<std::size_t> lengths{1091, 0, 3, 1100, 64};
    for (const Ring* ring : assorted_rings()) {
        if (ring->p() != 2) continue;
        const Matrix matrix = Matrix::random(*ring, lengths.size(), 1100, rng);
        const Packer packer(*ring, 1100, lengths, Packer::Covers::all_entries);
        std::string expected(packer.bytes(), '\0');
        Matrix counted(*ring, matrix.rows(), 1100);
        for (std::size_t row = 0, bit = 0; row < matrix.rows(); ++row) {
            counted.paste(row, 0, matrix.block(row, 0, 1, lengths[row]));
            for (std::size_t i = 0; i < ring->s() * lengths[row]; ++i) {
                const std::uint32_t digit = matrix.at(row, i % lengths[row])[i / lengths[row]];
                for (unsigned b = 0; b < ring->r(); ++b, ++bit) expected[bit / 8] |= char((digit >> b & 1) << bit % 8);
            }
        }
        on_every_simd_target([&] {
            EXPECT_TRUE(packer.pack(matrix) == expected) << ring->name();
            EXPECT_TRUE(packer.unpack(expected) == counted) << ring->name();
        });
    }
}

TEST(CoefficientRows, HoldOneCoefficientOfEachEntry) {
    Rng rng(3);
    for (const Ring* ring : assorted_rings()) {
        const Matrix matrix = Matrix::random(*ring, 2, 70, rng);
        Matrix expected(Ring::get(ring->p(), ring->r()), 2 * ring->s(), 70);
        for (std::size_t i = 0; i < expected.rows(); ++i) {
            for (std::size_t j = 0; j < 70; ++j) expected.set(i, j, {matrix.at(i / ring->s(), j)[i % ring->s()]});
        }
        on_every_simd_target([&] { EXPECT_EQ(coefficient_rows(matrix), expected) << ring->name(); });
    }
}

// So a seed gives the same code however a ring is stored.
TEST(CoefficientRows, OfARandomMatrixAreRandomRowsOfIntegers) {
    for (const Ring* ring : assorted_rings()) {
        on_every_simd_target([&] {
            Rng one(4), other(4);
            EXPECT_EQ(coefficient_rows(Matrix::random(*ring, 3, 77, one)),
                      Matrix::random(Ring::get(ring->p(), ring->r()), 3 * ring->s(), 77, other));
        });
    }
}

}  // namespace
}  // namespace lrpcsim
