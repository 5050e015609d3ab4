#include "lrpcsim/packing.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

#include "lib/ring/bit_fields.hpp"
#include "lib/ring/rows.hpp"

namespace lrpcsim {
namespace {

using detail::load;
using detail::store;

// For p = 2 the groups fill their bits exactly, so digits in bytes can be moved as bit fields.
bool has_bit_fields(const Ring& ring) {
    return ring.p() == 2 && ring.lane_bytes() == 1;
}

// Calls visit(field, its lanes, its first bit in the stream) for each coefficient of each row.
template <class AnyMatrix, class Visit>
void for_each_field(AnyMatrix& matrix, const std::vector<std::size_t>& lengths, const Visit& visit) {
    const Ring& ring = matrix.ring();
    const bool packed = ring.planes() < ring.s();
    for (std::size_t row = 0, bit = 0; row < lengths.size(); ++row) {
        for (unsigned i = 0; i < ring.s(); ++i, bit += lengths[row] * ring.r()) {
            visit(detail::BitField{ring.r(), packed ? i * ring.r() : 0, lengths[row]},
                  matrix.row_data(row) + (packed ? 0 : i * matrix.plane_bytes()), bit);
        }
    }
}

// Calls visit(lane) for each digit in turn. No ring that comes here is packed.
template <class AnyMatrix, class Visit>
void for_each_digit(AnyMatrix& matrix, const std::vector<std::size_t>& lengths, const Visit& visit) {
    const std::size_t lane = matrix.ring().lane_bytes();
    for (std::size_t row = 0; row < lengths.size(); ++row) {
        for (std::size_t plane = 0; plane < matrix.row_bytes(); plane += matrix.plane_bytes()) {
            auto* const first = matrix.row_data(row) + plane;
            for (auto *at = first, *end = first + lengths[row] * lane; at < end; at += lane) visit(at);
        }
    }
}

// The word that starts `bits` bits into the given byte, for bits ≤ 8.
std::uint64_t word_at(const std::byte* from, unsigned bits) {
    return load<std::uint64_t>(from) >> bits | load<std::uint64_t>(from + 1) << (8 - bits);
}

}  // namespace

Packer::Packer(const Ring& ring, std::size_t columns, std::vector<std::size_t> lengths, Covers covers)
    : ring_(&ring),
      columns_(columns),
      lengths_(std::move(lengths)),
      digits_(std::accumulate(lengths_.begin(), lengths_.end(), std::size_t{0}) * ring.s()) {
    for (const std::size_t length : lengths_) detail::require(length <= columns, "a length must fit the row");
    const std::uint64_t base = ring.characteristic();
    const auto group_of = [&](std::size_t most) {
        Group group{0, 0};
        __uint128_t range = 1;
        for (; group.digits < most && range * base <= __uint128_t{1} << 64; range *= base) ++group.digits;
        group.bits = std::bit_width(static_cast<std::uint64_t>(range - 1));
        if (covers == Covers::all_bytes && range != __uint128_t{1} << group.bits) --group.bits;
        return group;
    };
    full_ = group_of(64);
    last_ = group_of(digits_ % full_.digits);
    const std::size_t bits = digits_ / full_.digits * full_.bits + last_.bits;
    bytes_ = (bits + (covers == Covers::all_entries ? 7 : 0)) / 8;
}

std::string Packer::pack(const Matrix& matrix) const {
    detail::require(&matrix.ring() == ring_ && matrix.rows() == lengths_.size() && matrix.columns() == columns_,
                    "the matrix must have the packer's shape and ring");
    if (!has_bit_fields(*ring_)) return pack_groups(matrix);
    std::string bytes(bytes_ + 2 * detail::block_bytes, '\0');
    const detail::Buffer part(matrix.plane_bytes() + detail::block_bytes);
    for_each_field(matrix, lengths_, [&](const detail::BitField& field, const std::byte* lanes, std::size_t bit) {
        // The bits that are in the stream's last byte already go in front.
        std::byte* const to = reinterpret_cast<std::byte*>(bytes.data()) + bit / 8;
        std::byte* const from = part.data();
        const unsigned taken = bit % 8;
        *from = *to << (8 - taken);
        detail::gather_fields(field, lanes, from + 1);
        const std::size_t bits = taken + field.count * field.r;
        for (std::size_t at = 0; at <= bits / 8; at += 8) store(to + at, word_at(from + at, 8 - taken));
        to[bits / 8] &= static_cast<std::byte>((1U << bits % 8) - 1);
    });
    bytes.resize(bytes_);
    return bytes;
}

Matrix Packer::unpack(std::string_view bytes) const {
    detail::require(bytes.size() <= bytes_, "there are more bytes than the packer takes");
    Matrix matrix(*ring_, lengths_.size(), columns_);
    if (!has_bit_fields(*ring_)) return unpack_groups(bytes, matrix) ? std::move(matrix) : Matrix(*ring_, 0, columns_);
    const detail::Buffer stream(bytes_ + detail::block_bytes), part(matrix.plane_bytes() + detail::block_bytes);
    std::copy_n(reinterpret_cast<const std::byte*>(bytes.data()), bytes.size(), stream.data());
    std::memset(stream.data() + bytes.size(), 0, bytes_ + detail::block_bytes - bytes.size());
    for_each_field(matrix, lengths_, [&](const detail::BitField& field, std::byte* lanes, std::size_t bit) {
        const std::byte* const from = stream.data() + bit / 8;
        std::byte* const to = part.data();
        const std::size_t bits = field.count * field.r;
        for (std::size_t at = 0; at <= bits / 8; at += 8) store(to + at, word_at(from + at, bit % 8));
        to[bits / 8] &= static_cast<std::byte>((1U << bits % 8) - 1);
        std::memset(to + bits / 8 + 1, 0, detail::block_bytes);
        detail::scatter_fields(field, to, lanes);
    });
    const std::size_t bits = digits_ * ring_->r();
    if ((stream.data()[bits / 8] >> bits % 8) != std::byte{}) matrix.resize_rows(0);
    return matrix;
}

std::string Packer::pack_groups(const Matrix& matrix) const {
    std::vector<std::uint32_t> digits(digits_);
    detail::with_lane_type(ring_->lane_bytes(), [&]<class Lane>(Lane) {
        std::uint32_t* next = digits.data();
        for_each_digit(matrix, lengths_, [&](const std::byte* lane) { *next++ = load<Lane>(lane); });
    });
    const std::uint64_t base = ring_->characteristic();
    std::string bytes;
    bytes.reserve(bytes_ + 1);
    __uint128_t pending = 0;
    unsigned pending_bits = 0;
    for (std::size_t first = 0; first < digits_; first += full_.digits) {
        const Group group = group_at(first);
        std::uint64_t value = 0;
        for (std::size_t i = group.digits; i-- > 0;) value = value * base + digits[first + i];
        pending |= (value & ((__uint128_t{1} << group.bits) - 1)) << pending_bits;
        for (pending_bits += group.bits; pending_bits >= 8; pending_bits -= 8, pending >>= 8) {
            bytes.push_back(static_cast<char>(pending));
        }
    }
    bytes.push_back(static_cast<char>(pending));
    bytes.resize(bytes_);
    return bytes;
}

bool Packer::unpack_groups(std::string_view bytes, Matrix& matrix) const {
    std::vector<std::uint32_t> digits(digits_);
    const std::uint64_t base = ring_->characteristic();
    const int shift = ring_->p() == 2 ? int(ring_->r()) : 0;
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
            const std::uint64_t rest = shift > 0 ? value >> shift : value / base;
            digits[first + i] = static_cast<std::uint32_t>(value - rest * base);
            value = rest;
        }
        if (value != 0) return false;
    }
    detail::with_lane_type(ring_->lane_bytes(), [&]<class Lane>(Lane) {
        const std::uint32_t* next = digits.data();
        for_each_digit(matrix, lengths_, [&](std::byte* lane) { store(lane, static_cast<Lane>(*next++)); });
    });
    return pending == 0;
}

Matrix coefficient_rows(const Matrix& matrix) {
    const Ring& ring = matrix.ring();
    Matrix rows = Matrix::uninitialized(*ring.tables().integers, matrix.rows() * ring.s(), matrix.columns());
    if (ring.planes() == ring.s()) {
        std::memcpy(rows.row_data(0), matrix.row_data(0), matrix.rows() * matrix.row_bytes());
        return rows;
    }
    for (std::size_t i = 0; i < rows.rows(); ++i) {
        const auto shift = static_cast<unsigned>(i % ring.s() * ring.r());
        detail::copy_fields({ring.r(), shift, matrix.columns()}, matrix.row_data(i / ring.s()), rows.row_data(i));
    }
    return rows;
}

}  // namespace lrpcsim
