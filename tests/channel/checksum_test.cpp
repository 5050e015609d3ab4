#include "channel/session/checksum.hpp"

#include <gtest/gtest.h>

namespace lrpcsim::channel {
namespace {

TEST(Checksum, IsTheStandardCrc32) {
    EXPECT_EQ(crc32_of("123456789"), 0xcbf43926);
    EXPECT_EQ(crc32_of("6789", crc32_of("", crc32_of("12345"))), 0xcbf43926);
}

// Nodes of different releases must agree on it, however they keep their rows.
TEST(Checksum, CoversTheDigitsAsTheWireFormatLaysThemOut) {
    const Ring& ring = Ring::get(2, 2, 4);
    Rng rng(1);
    Matrix rows = Matrix::random(ring, 2, 70, rng);
    std::string digits(std::size_t{2} * 4 * 128, '\0');
    for (std::size_t i = 0; i < 8; ++i) {
        for (std::size_t j = 0; j < (i < 4 ? 70 : 66); ++j) digits[128 * i + j] = char(rows.at(i / 4, j)[i % 4]);
    }
    write_checksum(rows);
    std::uint32_t written = 0;
    for (std::size_t i = 0; i < 16; ++i) written |= rows.at(1, 66 + i / 4)[i % 4] << 2 * i;
    EXPECT_EQ(written, crc32_of(digits));
    EXPECT_TRUE(checksum_holds(rows));
    rows.set(0, 3, ring.add(rows.at(0, 3), {0, 2}));
    EXPECT_FALSE(checksum_holds(rows));
}

}  // namespace
}  // namespace lrpcsim::channel
