#include "channel/inner/inner_code.hpp"

#include <gtest/gtest.h>

#include "channel/links/link.hpp"
#include "tests/support/networks.hpp"
#include "tests/support/rings.hpp"

namespace lrpcsim::channel {
namespace {

// The elements of a packet that make up one symbol of a block. Check symbols come first among a block's places.
std::vector<std::size_t> elements_of(const InnerLayout& layout, std::size_t block, std::size_t place) {
    const bool is_check = place < layout.parity;
    const std::size_t symbol = (is_check ? place : place - layout.parity) * layout.blocks + block;
    std::vector<std::size_t> elements;
    for (std::size_t j = symbol * layout.symbol_elements; j < (symbol + 1) * layout.symbol_elements; ++j) {
        if (is_check || j < layout.covered) elements.push_back(is_check ? layout.covered + j : j);
    }
    return elements;
}

// Each wrong symbol has an error of a valuation of its own.
void spoil(Matrix& packet, const InnerLayout& layout, std::size_t block, std::size_t count, Rng& rng) {
    const Ring& ring = packet.ring();
    for (std::set<std::size_t> places; places.size() < count;) {
        const std::size_t place = rng.below(layout.parity + layout.data);
        const std::vector<std::size_t> elements = elements_of(layout, block, place);
        if (elements.empty() || !places.insert(place).second) continue;
        Matrix error = Matrix::random(ring, 1, elements.size(), rng);
        error.make_unit(0, rng.below(elements.size()));
        error *= ring.from_integer(ring.p_to_the(unsigned(rng.below(ring.r()))));
        packet.paste(0, elements[0], packet.column_range(elements[0], elements.size()) + error);
    }
}

TEST(InnerCode, RepairsHalfItsParityInEveryBlockOfAMixtureOverEveryRing) {
    Rng rng(1);
    for (const Ring* ring : assorted_rings()) {
        for (const auto& [elements, parity] : {std::pair{5UL, 2UL}, {101UL, 7UL}, {2101UL, 12UL}}) {
            const InnerLayout layout(*ring, elements, parity);
            const auto code = InnerCode::make(*ring, layout);
            const Matrix rows = Matrix::random(*ring, 2, elements, rng), factors = Matrix::random(*ring, 1, 2, rng);
            Matrix words = code->encode(rows.row(0));
            words.append_rows(code->encode(rows.row(1)));
            const Matrix mixture = factors * words;
            ASSERT_EQ(mixture, code->encode(factors * rows)) << ring->name();
            for (std::size_t wrong = 0; wrong <= parity / 2; ++wrong) {
                Matrix packet = mixture;
                for (std::size_t block = 0; block < layout.blocks; ++block) spoil(packet, layout, block, wrong, rng);
                EXPECT_EQ(code->repair(packet).repaired_symbols, wrong * layout.blocks) << ring->name();
                EXPECT_TRUE(packet == mixture) << ring->name() << ' ' << elements << ' ' << wrong;
            }
        }
    }
}

// With one symbol of data, every symbol of a nonzero word is nonzero.
TEST(InnerCode, HasTheDistanceOfAReedSolomonCode) {
    const Ring& ring = Ring::get(2, 2);
    const InnerLayout layout(ring, 8, 3);
    const auto code = InnerCode::make(ring, layout);
    for (std::uint32_t number = 1; number < 1U << 16; number += 1 + number / 4096) {
        Matrix data(ring, 1, 8);
        for (std::size_t j = 0; j < 8; ++j) data.set(0, j, {number >> 2 * j & 3});
        const Matrix word = code->encode(data);
        for (std::size_t symbol = 0; symbol < 4; ++symbol) ASSERT_FALSE(word.column_range(8 * symbol, 8).is_zero());
    }
}

TEST(InnerCode, TooManyErrorsAreDroppedOrEndAtAnotherWord) {
    Rng rng(2);
    for (const Ring* ring : {&Ring::get(2, 1, 8), &Ring::get(2, 2), &Ring::get(3, 2), &Ring::get(65537, 1)}) {
        for (const std::size_t parity : {1, 2, 3, 4}) {
            const InnerLayout layout(*ring, 200, parity);
            const auto code = InnerCode::make(*ring, layout);
            std::size_t kept = 0;
            for (int trial = 0; trial < 100; ++trial) {
                Matrix packet = code->encode(Matrix::random(*ring, 1, 200, rng));
                spoil(packet, layout, 0, parity / 2 + 1, rng);
                if (code->repair(packet).dropped_packets > 0) continue;
                ++kept;
                EXPECT_EQ(packet, code->encode(packet.column_range(0, 200)));
            }
            // An odd parity has a check to spare. With two checks over GF(256), most double errors look like single
            // ones.
            EXPECT_TRUE(parity % 2 == 0 || kept == 0) << ring->name();
            EXPECT_TRUE(parity != 2 || ring->s() != 8 || kept > 60) << kept;
        }
    }
}

TEST(InnerCode, ThePlannerKnowsWhatItLeaves) {
    const Ring& ring = Ring::get(2, 2, 4);
    const PacketShape shape{ring, 0, 1400, {ring, 1400, 6}};
    const auto code = InnerCode::make(ring, shape.inner);
    for (const LinkSettings& errors :
         {LinkSettings{{{"symbol_error", {0.004}}}}, LinkSettings{{{"symbol_error", {0.005}}, {"symbol_burst", {2.5}}}},
          LinkSettings{{{"symbol_error", {0.01}}, {"symbol_burst", {30}}}}}) {
        Link link(line(1, errors), 0, shape, 1e4, 1);
        double wrong = 0;
        for (int i = 0; i < 1000; ++i) {
            Matrix symbols(ring, 1, shape.symbols());
            link.try_once({symbols});
            code->repair(symbols);
            wrong += symbols.is_zero() ? 0 : 0.001;
        }
        EXPECT_NEAR(link.damage_share(), wrong, 0.05);
    }
}

TEST(SymbolErrors, RunsHaveTheirMeanLengthAndShare) {
    const Ring& ring = Ring::get(251, 1);
    Link link(line(1, {{{"symbol_error", {0.076}}, {"symbol_burst", {2.2}}}}), 0, {ring, 0, 20}, 1e4, 1);
    double wrong = 0, pairs = 0, first_of_pairs = 0, hit = 0;
    constexpr int packets = 20000;
    for (int i = 0; i < packets; ++i) {
        Matrix symbols(ring, 1, 20);
        hit += link.try_once({symbols}).damage.empty() ? 0 : 1;
        for (std::size_t j = 0; j < 20; ++j) {
            if (symbols.at(0, j)[0] == 0) continue;
            ++wrong;
            first_of_pairs += j < 19 ? 1 : 0;
            pairs += j < 19 && symbols.at(0, j + 1)[0] != 0 ? 1 : 0;
        }
    }
    EXPECT_NEAR(wrong / packets / 20, 0.076, 0.003);
    EXPECT_NEAR(pairs / first_of_pairs, 1 - 1 / 2.2, 0.012);
    EXPECT_NEAR(hit / packets, link.damage_share(), 0.015);
}

}  // namespace
}  // namespace lrpcsim::channel
