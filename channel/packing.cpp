#include "channel/packing.hpp"

#include <bit>

#include "lib/ring/lanes.hpp"

namespace lrpcsim::channel {

void append_digits(const Matrix& matrix, std::size_t row, std::size_t columns, Digits& digits) {
    const std::size_t start = digits.size();
    digits.resize(start + columns * matrix.ring().s());
    detail::with_lane_type(matrix.ring().lane_bytes(), [&]<class Lane>(Lane) {
        std::uint32_t* out = digits.data() + start;
        for (std::size_t plane = 0; plane < matrix.row_bytes(); plane += matrix.plane_bytes()) {
            const std::byte* lanes = matrix.row_data(row) + plane;
            for (std::size_t j = 0; j < columns; ++j) *out++ = detail::load<Lane>(lanes + j * sizeof(Lane));
        }
    });
}

void set_digits(Matrix& matrix, std::size_t row, std::size_t columns, const std::uint32_t* digits) {
    detail::with_lane_type(matrix.ring().lane_bytes(), [&]<class Lane>(Lane) {
        const std::uint32_t* in = digits;
        for (std::size_t plane = 0; plane < matrix.row_bytes(); plane += matrix.plane_bytes()) {
            std::byte* lanes = matrix.row_data(row) + plane;
            for (std::size_t j = 0, count = columns; j < count; ++j)
                detail::store(lanes + j * sizeof(Lane), static_cast<Lane>(*in++));
        }
    });
}

DigitPacker::DigitPacker(const Ring& ring, std::size_t digits, Covers covers)
    : base_(ring.characteristic()), digits_(digits) {
    const auto group_of = [&](std::size_t most) {
        Group group{0, 0};
        __uint128_t range = 1;
        for (; group.digits < most && range * base_ <= __uint128_t{1} << 64; range *= base_) ++group.digits;
        group.bits = std::bit_width(static_cast<std::uint64_t>(range - 1));
        if (covers == Covers::all_bytes && range != __uint128_t{1} << group.bits) --group.bits;
        return group;
    };
    full_ = group_of(64);
    last_ = group_of(digits % full_.digits);
    const std::size_t bits = digits / full_.digits * full_.bits + last_.bits;
    bytes_ = (bits + (covers == Covers::all_digits ? 7 : 0)) / 8;
}

std::string DigitPacker::pack(const Digits& digits) const {
    std::string bytes;
    bytes.reserve(bytes_ + 1);
    __uint128_t pending = 0;
    unsigned pending_bits = 0;
    for (std::size_t first = 0; first < digits_; first += full_.digits) {
        const Group group = group_at(first);
        std::uint64_t value = 0;
        for (std::size_t i = group.digits; i-- > 0;) value = value * base_ + digits[first + i];
        pending |= (value & ((__uint128_t{1} << group.bits) - 1)) << pending_bits;
        for (pending_bits += group.bits; pending_bits >= 8; pending_bits -= 8, pending >>= 8) {
            bytes.push_back(static_cast<char>(pending));
        }
    }
    bytes.push_back(static_cast<char>(pending));
    bytes.resize(bytes_);
    return bytes;
}

bool DigitPacker::unpack(std::string_view bytes, Digits& digits) const {
    digits.resize(digits_);
    const int shift = std::has_single_bit(base_) ? std::countr_zero(base_) : 0;
    __uint128_t pending = 0;
    unsigned pending_bits = 0;
    std::size_t next_byte = 0;
    for (std::size_t first = 0; first < digits_; first += full_.digits) {
        const Group group = group_at(first);
        for (; pending_bits < group.bits; pending_bits += 8, ++next_byte) {
            if (next_byte < bytes.size())
                pending |= __uint128_t{static_cast<unsigned char>(bytes[next_byte])} << pending_bits;
        }
        auto value = static_cast<std::uint64_t>(pending & ((__uint128_t{1} << group.bits) - 1));
        pending >>= group.bits;
        pending_bits -= group.bits;
        for (std::size_t i = 0; i < group.digits; ++i) {
            const std::uint64_t rest = shift > 0 ? value >> shift : value / base_;
            digits[first + i] = static_cast<std::uint32_t>(value - rest * base_);
            value = rest;
        }
        if (value != 0) return false;
    }
    return pending == 0;
}

}  // namespace lrpcsim::channel
