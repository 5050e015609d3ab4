#include "lib/ring/rows.hpp"

namespace lrpcsim::detail {
namespace {

void tabulate_expansions(const Ring& ring, RingTables& tables) {
    const std::size_t s = ring.s();
    const std::size_t lane = tables.modulus.lane_bytes;
    tables.factor_expansion.resize(s * s * s * lane);
    tables.operand_expansion.resize(s * s * s * lane);
    for (std::size_t b = 0; b < s; ++b) {
        for (std::size_t c = 0; c < s; ++c) {
            Element left{}, right{};
            left[b] = right[c] = 1;
            const Element product = ring.multiply(left, right);
            for (std::size_t a = 0; a < s; ++a) {
                store_lane(&tables.factor_expansion[((a * s + b) * s + c) * lane], lane, product[a]);
                store_lane(&tables.operand_expansion[((b * s + a) * s + c) * lane], lane, product[a]);
            }
        }
    }
}

void tabulate_packed_products(const Ring& ring, LaneModulus& modulus) {
    for (unsigned i = 1; i < ring.s(); ++i) modulus.digit_ones |= 1U << ring.r() * i;
    const auto element = [&](unsigned lane) { return packed_element(ring, lane); };
    for (unsigned c = 0; c < 1U << ring.r() * ring.s(); ++c) {
        LaneModulus::NibbleProducts& products = modulus.nibble_products.emplace_back();
        std::uint64_t matrix = 0;
        for (unsigned bit = 0; bit < 8; ++bit) {
            const Element product = ring.multiply(element(c), element(1U << bit));
            LaneModulus::ByteTable& table = bit < 4 ? products.low : products.high;
            const unsigned place = 1U << bit % 4;
            for (unsigned x = 0; x < place; ++x)
                table[place + x] = packed_lane(ring, ring.add(element(table[x]), product));
            for (unsigned i = 0; i < 8; ++i) matrix |= std::uint64_t{table[place] >> i & 1U} << (8 * (7 - i) + bit);
        }
        if (ring.r() == 1) modulus.bit_matrices.push_back(matrix);
    }
}

}  // namespace

RingTables::RingTables(const Ring& ring, const Ring* its_integers)
    : integers(its_integers), modulus(ring.characteristic()) {
    if (ring.planes() > 1) tabulate_expansions(ring, *this);
    if (ring.planes() < ring.s()) tabulate_packed_products(ring, modulus);
    // Stopping at 2^60 keeps rejected draws below one in sixteen.
    std::uint64_t range = 1;
    for (; range <= (std::uint64_t{1} << 60) / modulus.value; range *= modulus.value) ++lanes_per_draw;
    draw_threshold = -range % range;
}

}  // namespace lrpcsim::detail
