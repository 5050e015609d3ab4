#include "channel/inner/inner_code.hpp"

#include <cstring>

#include "channel/inner/fields.hpp"
#include "channel/inner/reed_solomon.hpp"

namespace lrpcsim::channel {
namespace {

// Calls copy(bytes in the packet, bytes in the blocks, count) for each symbol of the packet's elements from `first` to
// `end`. The blocks have a row each.
template <class TokenPacket, class Blocks, class Copy>
void for_each_symbol(const InnerLayout& layout, TokenPacket& packet, std::size_t first, std::size_t end, Blocks& blocks,
                     const Copy& copy) {
    const std::size_t lane = packet.ring().lane_bytes(), bytes = (end - first) * lane;
    const std::size_t symbol = layout.blocks == 1 ? bytes : layout.symbol_elements * lane,
                      stride = layout.blocks * symbol;
    for (std::size_t plane = 0; plane < packet.ring().planes(); ++plane) {
        auto* const in_packet = packet.row_data(0) + plane * packet.plane_bytes() + first * lane;
        for (std::size_t block = 0; block < layout.blocks; ++block) {
            auto* in_block = blocks.row_data(block) + plane * blocks.plane_bytes();
            std::size_t at = block * symbol;
            // Copies of a size that the compiler knows take no call, and two bytes are the usual symbol.
            for (; symbol == 2 && at + 2 <= bytes; at += stride, in_block += 2) copy(in_packet + at, in_block, 2);
            for (; at < bytes; at += stride, in_block += symbol)
                copy(in_packet + at, in_block, std::min(symbol, bytes - at));
        }
    }
}

template <class Field>
class LiftedCode final : public InnerCode {
  public:
    // `Field` is a reference if the field lives elsewhere.
    LiftedCode(const Ring& ring, const InnerLayout& layout, Field field)
        : ring_(ring),
          layout_(layout),
          width_(layout.symbol_elements),
          field_(field),
          code_(field_, layout.parity + layout.data, layout.parity),
          generator_(ring, layout.data * width_, layout.parity * width_) {
        std::vector<Element> coordinates(width_);
        for (std::size_t place = 0; place < layout.data; ++place) {
            const auto checks = code_.checks_for(layout.parity + place);
            for (std::size_t i = 0; i < width_; ++i) {
                std::ranges::fill(coordinates, Element{});
                coordinates[i] = {1};
                const auto basis_element = field_.from_coordinates(coordinates);
                for (std::size_t k = 0; k < layout.parity; ++k) {
                    field_.to_coordinates(field_.multiply(basis_element, checks[k]), coordinates);
                    for (std::size_t j = 0; j < width_; ++j)
                        generator_.set(place * width_ + i, k * width_ + j, coordinates[j]);
                }
            }
        }
    }

    Matrix encode(const Matrix& symbols) const override {
        Matrix packet(ring_, 1, layout_.covered + layout_.parity_elements());
        packet.paste(0, 0, symbols);
        const Matrix checks = checks_called_for(packet);
        for_each_symbol(layout_, packet, layout_.covered, packet.columns(), checks,
                        [](std::byte* to, const std::byte* from, std::size_t count) { std::memcpy(to, from, count); });
        return packet;
    }

    InnerCounts repair(Matrix& symbols) const override {
        const Matrix remainders =
            blocks_of(symbols, layout_.covered, symbols.columns(), layout_.parity) - checks_called_for(symbols);
        if (remainders.is_zero()) return {};
        InnerCounts counts{.repaired_packets = 1};
        for (std::size_t block = 0; block < layout_.blocks; ++block) {
            std::vector<std::size_t> places;
            if (!repair_block(symbols, block, remainders.row(block), places)) return {.dropped_packets = 1};
            counts.repaired_symbols += places.size();
        }
        return counts;
    }

  private:
    using Code = ReedSolomon<std::remove_cvref_t<Field>>;

    Matrix blocks_of(const Matrix& packet, std::size_t first, std::size_t end, std::size_t symbols_each) const {
        Matrix blocks(ring_, layout_.blocks, symbols_each * width_);
        for_each_symbol(layout_, packet, first, end, blocks,
                        [](const std::byte* from, std::byte* to, std::size_t count) { std::memcpy(to, from, count); });
        return blocks;
    }

    Matrix checks_called_for(const Matrix& packet) const {
        return blocks_of(packet, 0, layout_.covered, layout_.data) * generator_;
    }

    // The remainder is a multiple of `power`. Divides by that, and reduces mod p.
    typename Code::Values reduced(const Matrix& remainder, std::uint64_t power) const {
        typename Code::Values values;
        std::vector<Element> coordinates(width_);
        for (std::size_t k = 0; k < layout_.parity; ++k) {
            for (std::size_t j = 0; j < width_; ++j) {
                coordinates[j] = remainder.at(0, k * width_ + j);
                for (unsigned i = 0; i < ring_.s(); ++i)
                    coordinates[j][i] = std::uint32_t(coordinates[j][i] / power % ring_.p());
            }
            values.push_back(field_.from_coordinates(coordinates));
        }
        return values;
    }

    // Finds the error one digit in base p at a time. The places that one digit has shown are erasures for the next.
    bool repair_block(Matrix& symbols, std::size_t block, Matrix remainder, std::vector<std::size_t>& places) const {
        std::vector<Element> coordinates(width_);
        Matrix error(ring_, 1, width_);
        for (unsigned level = 0; level < ring_.r() && !remainder.is_zero(); ++level) {
            const auto errors = code_.find_error(reduced(remainder, ring_.p_to_the(level)), places);
            if (!errors) return false;
            places.clear();
            for (const auto& [place, value] : *errors) {
                places.push_back(place);
                if (value == field_.zero()) continue;
                field_.to_coordinates(value, coordinates);
                for (std::size_t j = 0; j < width_; ++j)
                    error.set(0, j, ring_.multiply(coordinates[j], ring_.from_integer(ring_.p_to_the(level))));
                if (!take_off(symbols, block, place, error)) return false;
                if (place >= layout_.parity) {
                    remainder += error * generator_.row_range((place - layout_.parity) * width_, width_);
                } else {
                    remainder.paste(0, place * width_, remainder.column_range(place * width_, width_) - error);
                }
            }
        }
        return true;
    }

    // Returns false if the error lies in the zeros that fill up the block, where there can be none.
    bool take_off(Matrix& symbols, std::size_t block, std::size_t place, const Matrix& error) const {
        const bool is_check = place < layout_.parity;
        const std::size_t symbol = (is_check ? place : place - layout_.parity) * layout_.blocks + block;
        for (std::size_t j = 0; j < width_; ++j) {
            const std::size_t at = (is_check ? layout_.covered : 0) + symbol * width_ + j;
            const Element part = error.at(0, j);
            if (part == Element{}) continue;
            if (!is_check && at >= layout_.covered) return false;
            symbols.set(0, at, ring_.add(symbols.at(0, at), ring_.negate(part)));
        }
        return true;
    }

    const Ring& ring_;
    InnerLayout layout_;
    std::size_t width_;  // the elements of a symbol
    Field field_;
    Code code_;
    Matrix generator_;  // from a block's data to its check symbols
};

}  // namespace

std::unique_ptr<const InnerCode> InnerCode::make(const Ring& ring, const InnerLayout& layout) {
    const Ring& base = residue_field(ring);
    if (base.residue_bits() > TableField::most_bits)
        return std::make_unique<LiftedCode<LargeField>>(ring, layout, LargeField(base));
    return std::make_unique<LiftedCode<const TableField&>>(ring, layout, TableField::get(base, layout.symbol_elements));
}

}  // namespace lrpcsim::channel
