#include "lib/ring/digit_array.hpp"

#include <algorithm>
#include <limits>

#include "lib/ring/bit_fields.hpp"
#include "lib/ring/lanes.hpp"

namespace lrpcsim::detail {
namespace {

template <class Action>
void with_types(const DigitArray& type, const Ring& ring, const Action& action) {
    with_lane_type(ring.lane_bytes(), [&](auto lane) {
        if (type.item_bytes == 8) return action(std::uint64_t{}, lane);
        with_lane_type(type.item_bytes, [&](auto item) { action(item, lane); });
    });
}

// Sixteen bytes at a time, as a call of memcpy for each short row would take longer than decoding it.
void copy_row(std::byte* to, const std::byte* from, std::size_t bytes) {
    if (bytes < 16 || bytes > 128) return void(std::memcpy(to, from, bytes));
    for (std::size_t at = 0; at + 16 < bytes; at += 16) std::memcpy(to + at, from + at, 16);
    std::memcpy(to + bytes - 16, from + bytes - 16, 16);
}

// Cuts the same bits into other fields: from `count` bytes that each hold `from_bits`, to bytes that hold `to_bits`.
Buffer regrouped(Buffer bytes, std::size_t count, unsigned from_bits, unsigned to_bits) {
    Buffer stream(whole_blocks(count) + block_bytes);
    if (from_bits < 8) gather_fields({from_bits, 0, count}, bytes.data(), stream.data());
    if (from_bits == 8) stream = std::move(bytes);
    if (to_bits == 8) return stream;
    const std::size_t fields = count * from_bits / to_bits;
    Buffer result(whole_blocks(fields));
    std::memset(result.data(), 0, whole_blocks(fields));
    scatter_fields({to_bits, 0, fields}, stream.data(), result.data());
    return result;
}

}  // namespace

bool read_digits(const DigitArray& type, const std::byte* from, Matrix& matrix) {
    const Ring& ring = matrix.ring();
    const std::size_t columns = matrix.columns(), row_digits = columns * ring.s(), count = matrix.rows() * row_digits;
    bool reduced = true;
    with_types(type, ring, [&]<class Item, class Lane>(Item, Lane) {
        const auto largest = Item(std::min<std::uint64_t>(
            ring.characteristic() - 1, std::numeric_limits<Item>::max() >> (type.is_signed ? 1 : 0)));
        Buffer scratch(whole_blocks(count * sizeof(Lane)));
        auto* __restrict const digits = reinterpret_cast<Lane*>(scratch.data());
        const std::byte* __restrict const items = from;
        Item most = 0;
#pragma GCC unroll 4
        for (std::size_t i = 0, end = count; i < end; ++i) {
            const auto item = load<Item>(items + i * sizeof(Item));
            // Vectors may lack a comparison for wide items. One past the largest has a top bit here or there.
            most = sizeof(Item) == 8 ? most | item | Item(largest - item) : std::max(most, item);
            digits[i] = Lane(item);
        }
        reduced = sizeof(Item) == 8 ? most >> (8 * sizeof(Item) - 1) == 0 : most <= largest;
        const unsigned s = ring.s();
        if (ring.planes() == 1) {
            const Buffer lanes =
                s == 1 ? std::move(scratch) : regrouped(std::move(scratch), count, ring.r(), ring.r() * s);
            for (std::size_t i = 0; i < matrix.rows(); ++i)
                copy_row(matrix.row_data(i), lanes.data() + i * columns * sizeof(Lane), columns * sizeof(Lane));
            return;
        }
        for (std::size_t i = 0; i < matrix.rows() * s; ++i) {
            const Lane* const row = digits + i / s * row_digits + i % s;
            std::byte* const lanes = matrix.row_data(i / s) + i % s * matrix.plane_bytes();
            for (std::size_t j = 0, end = columns; j < end; ++j) store(lanes + j * sizeof(Lane), row[j * s]);
        }
    });
    return reduced;
}

void write_digits(const DigitArray& type, const Matrix& matrix, std::byte* to) {
    const Ring& ring = matrix.ring();
    const std::size_t columns = matrix.columns(), row_bytes = columns * ring.s() * type.item_bytes;
    if (ring.s() == 1 && type.item_bytes == ring.lane_bytes()) {
        for (std::size_t i = 0; i < matrix.rows(); ++i) copy_row(to + i * row_bytes, matrix.row_data(i), row_bytes);
        return;
    }
    if (ring.planes() < ring.s()) {
        const std::size_t count = matrix.rows() * columns;
        Buffer lanes(whole_blocks(count) + block_bytes);
        for (std::size_t i = 0; i < matrix.rows(); ++i)
            copy_row(lanes.data() + i * columns, matrix.row_data(i), columns);
        std::memcpy(to, regrouped(std::move(lanes), count, ring.r() * ring.s(), ring.r()).data(), count * ring.s());
        return;
    }
    with_types(type, ring, [&]<class Item, class Lane>(Item, Lane) {
        const unsigned s = ring.s();
        for (std::size_t i = 0; i < matrix.rows() * s; ++i) {
            const std::byte* const lanes = matrix.row_data(i / s) + i % s * matrix.plane_bytes();
            std::byte* const items = to + i / s * row_bytes + i % s * sizeof(Item);
            for (std::size_t j = 0, end = columns; j < end; ++j)
                store(items + j * s * sizeof(Item), Item(load<Lane>(lanes + j * sizeof(Lane))));
        }
    });
}

}  // namespace lrpcsim::detail
