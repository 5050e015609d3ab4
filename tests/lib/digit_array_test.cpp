#include "lib/ring/digit_array.hpp"

#include <cstring>

#include <gtest/gtest.h>

#include "tests/support/rings.hpp"

namespace lrpcsim {
namespace {

TEST(DigitArray, AgreesWithTheEntriesAndRefusesWhatIsNoDigit) {
    Rng rng(28);
    std::vector<const Ring*> rings = assorted_rings();
    for (unsigned s = 2; s <= 8; ++s) rings.push_back(&Ring::get(2, 1, s));
    for (const Ring* ring : rings) {
        for (const std::size_t columns : {1, 16, 37, 140}) {
            const Matrix matrix = Matrix::random(*ring, 9, columns, rng);
            const DigitList digits = digits_of(matrix);
            for (const std::size_t bytes : {ring->lane_bytes(), std::size_t{8}}) {
                std::vector<std::byte> items(digits.size() * bytes), written(items.size());
                for (std::size_t i = 0; i < digits.size(); ++i)
                    std::memcpy(&items[i * bytes], &digits[i], std::min<std::size_t>(bytes, 4));
                Matrix read(*ring, 9, columns);
                ASSERT_TRUE(detail::read_digits({bytes, false}, items.data(), read));
                EXPECT_EQ(read, matrix) << ring->name();
                if (bytes == 1 || ring->planes() == ring->s()) {
                    detail::write_digits({bytes, false}, matrix, written.data());
                    EXPECT_TRUE(written == items) << ring->name();
                }
                std::memset(&items[items.size() - bytes], 0xff, bytes);
                EXPECT_FALSE(detail::read_digits({bytes, true}, items.data(), read));
            }
        }
    }
}

}  // namespace
}  // namespace lrpcsim
