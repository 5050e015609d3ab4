#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <span>
#include <vector>

#include "lib/ring/bit_fields.hpp"
#include "lrpcsim/linear_algebra.hpp"

// Short rows over Z/2 and Z/4 in a few machine words, a word for each 64 entries and each of their `Digits` bits.
// A row operation then takes a nanosecond, where one call of the SIMD kernel takes thirty.
namespace lrpcsim::detail {

template <unsigned Digits, std::size_t Words>
struct BitRow {
    static_assert(Digits == 1 || Digits == 2);
    std::array<std::array<std::uint64_t, Words>, Digits> bits{};

    unsigned entry(std::size_t column) const {
        const auto digit = [&](unsigned place) { return unsigned(bits[place][column / 64] >> column % 64 & 1); };
        return Digits == 1 ? digit(0) : digit(0) + 2 * digit(Digits - 1);
    }
    bool is_zero() const { return bits == decltype(bits){}; }

    void add(BitRow other) {
        for (std::size_t i = 0; i < Words; ++i) {
            if constexpr (Digits == 2) bits[1][i] ^= other.bits[1][i] ^ (bits[0][i] & other.bits[0][i]);
            bits[0][i] ^= other.bits[0][i];
        }
    }
    void add_twice(BitRow other) {
        for (std::size_t i = 0; i < Words && Digits == 2; ++i) bits[Digits - 1][i] ^= other.bits[0][i];
    }
    void negate() { add_twice(*this); }

    template <std::size_t Count>
    BitRow<Digits, Count> words(std::size_t first) const {
        BitRow<Digits, Count> part;
        for (unsigned digit = 0; digit < Digits; ++digit) {
            for (std::size_t i = 0; i < Count; ++i) part.bits[digit][i] = bits[digit][first + i];
        }
        return part;
    }
    // Up to 64 entries.
    BitRow<Digits, 1> entries(std::size_t first, std::size_t count) const {
        BitRow<Digits, 1> part;
        for (unsigned digit = 0; digit < Digits; ++digit) {
            const __uint128_t high = first / 64 + 1 < Words ? bits[digit][first / 64 + 1] : 0;
            part.bits[digit][0] =
                std::uint64_t((high << 64 | bits[digit][first / 64]) >> first % 64 & ((__uint128_t{1} << count) - 1));
        }
        return part;
    }
};

template <unsigned Digits, std::size_t Words>
BitRow<Digits, 2 * Words> side_by_side(const BitRow<Digits, Words>& left, const BitRow<Digits, Words>& right) {
    BitRow<Digits, 2 * Words> both;
    for (unsigned digit = 0; digit < Digits; ++digit) {
        for (std::size_t i = 0; i < Words; ++i) {
            both.bits[digit][i] = left.bits[digit][i];
            both.bits[digit][Words + i] = right.bits[digit][i];
        }
    }
    return both;
}

// Appends the rows of a matrix. `scratch` is any vector.
template <unsigned Digits, std::size_t Words>
void append_bits(std::vector<BitRow<Digits, Words>>& rows, const Matrix& matrix, std::vector<std::uint64_t>& scratch) {
    const std::size_t first = rows.size(), words = matrix.row_bytes() / 64;
    rows.resize(first + matrix.rows());
    scratch.resize(matrix.rows() * words + 8);
    for (unsigned digit = 0; digit < Digits && matrix.rows() > 0; ++digit) {
        gather_fields({1, digit, matrix.rows() * matrix.row_bytes()}, matrix.row_data(0),
                      reinterpret_cast<std::byte*>(scratch.data()));
        for (std::size_t i = 0; i < matrix.rows(); ++i) {
            for (std::size_t j = 0; j < Words; ++j)
                rows[first + i].bits[digit][j] = j < words ? scratch[i * words + j] : 0;
        }
    }
}

template <unsigned Digits, std::size_t Words>
Matrix matrix_of(const std::vector<BitRow<Digits, Words>>& rows, const Ring& ring, std::size_t columns,
                 std::vector<std::uint64_t>& scratch) {
    Matrix matrix(ring, rows.size(), columns);
    const std::size_t words = matrix.row_bytes() / 64;
    scratch.resize(rows.size() * words + 8);
    for (unsigned digit = 0; digit < Digits; ++digit) {
        for (std::size_t i = 0; i < rows.size(); ++i) {
            for (std::size_t j = 0; j < Words && j < words; ++j) scratch[i * words + j] = rows[i].bits[digit][j];
        }
        scatter_fields({1, digit, rows.size() * matrix.row_bytes()}, reinterpret_cast<const std::byte*>(scratch.data()),
                       matrix.row_data(0));
    }
    return matrix;
}

// Takes off each row as much of a pivot's row as the pivot divides its entry in that column.
template <unsigned Digits, std::size_t Words>
void clear_column(std::span<BitRow<Digits, Words>> rows, const BitRow<Digits, Words>& pivot_row, Pivot pivot) {
    std::array<BitRow<Digits, Words>, 2 * Digits> by_entry{};
    (by_entry[pivot.valuation + 1] = pivot_row).negate();
    if (Digits == 2 && pivot.valuation == 0) {
        by_entry[Digits].add_twice(pivot_row);
        by_entry.back() = pivot_row;
    } else if (Digits == 2) {
        by_entry.back() = by_entry[Digits];
    }
#pragma GCC unroll 2
    for (BitRow<Digits, Words>& row : rows) row.add(by_entry[row.entry(pivot.column)]);
}

// Step for step what echelon() does, with pivots in the first `Width` words; or only its steps with a unit pivot.
template <std::size_t Width, unsigned Digits, std::size_t Words>
void echelon_bits(std::vector<BitRow<Digits, Words>>& rows, Pivots& pivots, bool units_only = false) {
    pivots.clear();
    for (unsigned valuation = 0; valuation < (units_only ? 1 : Digits); ++valuation) {
        for (std::size_t row = pivots.size(); row < rows.size(); ++row) {
            std::size_t word = 0;
            while (word < Width && rows[row].bits[valuation][word] == 0) ++word;
            if (word == Width) continue;
            const Pivot pivot{64 * word + std::countr_zero(rows[row].bits[valuation][word]), valuation};
            BitRow<Digits, Words> pivot_row = rows[row];
            if (pivot_row.entry(pivot.column) == 3) pivot_row.negate();
            rows[row] = rows[pivots.size()];
            rows[pivots.size()] = pivot_row;
            pivots.push_back(pivot);
            clear_column(std::span(rows).subspan(pivots.size()), pivot_row, pivot);
        }
    }
}

// A matrix as the sums of all subsets of each `Group` rows, so that a product takes a look-up for as many entries.
template <unsigned Digits, std::size_t Words, std::size_t Group = 4>
class SubsetSums {
  public:
    using Row = BitRow<Digits, Words>;

    void assign(std::span<const Row> rows) {
        sums_.resize((rows.size() + Group - 1) / Group);
        for (std::size_t first = 0; first < rows.size(); first += Group) {
            Table& sums = sums_[first / Group];
#pragma GCC unroll 8
            for (std::size_t bit = 0; bit < Group; ++bit) {
                const Row row = first + bit < rows.size() ? rows[first + bit] : Row();
                for (std::size_t subset = 0; subset < 1U << bit; ++subset) {
                    Row sum = sums[subset];
                    sum.add(row);
                    sums[(1U << bit) + subset] = sum;
                }
            }
        }
    }

    template <std::size_t Length>
    Row times(const BitRow<Digits, Length>& factors) const {
        constexpr std::size_t in_a_word = 64 / Group, mask = (1U << Group) - 1;
        static_assert(64 % Group == 0);
        Row product;
        for (std::size_t word = 0; word < Length && word * in_a_word < sums_.size(); ++word) {
            const Table* const sums = &sums_[word * in_a_word];
            const auto take = [&](std::size_t i) {
                product.add(sums[i][factors.bits[0][word] >> Group * i & mask]);
                product.add_twice(sums[i][factors.bits[Digits - 1][word] >> Group * i & mask]);
            };
            if (const std::size_t left = sums_.size() - word * in_a_word; left < in_a_word) {
                for (std::size_t i = 0; i < left; ++i) take(i);
                break;
            }
#pragma GCC unroll 16
            for (std::size_t i = 0; i < in_a_word; ++i) take(i);
        }
        return product;
    }

    // The products of `Count` rows of factors, whose subsets come table by table, row by row, and digit by digit.
    template <std::size_t Count>
    void times(const std::uint8_t* subsets, Row* products) const {
        std::array<Row, Count> sums_so_far{};
        for (const Table& sums : sums_) {
#pragma GCC unroll 8
            for (Row& product : sums_so_far) {
                product.add(sums[*subsets++]);
                if constexpr (Digits == 2) product.add_twice(sums[*subsets++]);
            }
        }
        std::ranges::copy(sums_so_far, products);
    }

  private:
    using Table = std::array<Row, 1U << Group>;
    std::vector<Table> sums_;
};

// Clears the columns of an echelon form's unit pivots from any row, by one product.
template <unsigned Digits, std::size_t Words>
class Clearer {
  public:
    using Row = BitRow<Digits, Words>;

    void assign(std::span<const Row> form, std::span<const Pivot> pivots) {
        reduced_.assign(form.begin(), form.begin() + std::ptrdiff_t(pivots.size()));
        by_column_.assign(pivots.empty() ? 0 : std::ranges::max(pivots, {}, &Pivot::column).column + 1, {});
        for (std::size_t i = pivots.size(); i-- > 0;) {
            clear_column(std::span(reduced_).first(i), reduced_[i], {pivots[i].column, 0});
            (by_column_[pivots[i].column] = reduced_[i]).negate();
        }
        sums_.assign(by_column_);
    }

    Row cleared(Row row) const {
        row.add(sums_.times(row));
        return row;
    }

  private:
    std::vector<Row> reduced_, by_column_;
    SubsetSums<Digits, Words> sums_;
};

// A fixed left factor, cut into subsets beforehand.
template <unsigned Digits>
class BitFactors {
  public:
    static constexpr std::size_t group = 5;
    template <std::size_t Words>
    using Sums = SubsetSums<Digits, Words, group>;

    explicit BitFactors(const Matrix& matrix)
        : rows_(matrix.rows()),
          tables_((matrix.columns() + group - 1) / group),
          subsets_((rows_ + together - 1) / together * together * tables_ * Digits) {
        for (std::size_t i = 0; i < rows_; ++i) {
            for (std::size_t j = 0; j < matrix.columns(); ++j) {
                const std::size_t place = (i / together * tables_ + j / group) * together + i % together;
                const auto entry = std::to_integer<unsigned>(matrix.row_data(i)[j]);
                for (unsigned digit = 0; digit < Digits; ++digit)
                    subsets_[place * Digits + digit] |= (entry >> digit & 1) << j % group;
            }
        }
    }

    template <std::size_t Words>
    void times(const Sums<Words>& sums, std::vector<BitRow<Digits, Words>>& products) const {
        products.resize(rows_ + together);
        for (std::size_t first = 0; first < rows_; first += together)
            sums.template times<together>(&subsets_[first * tables_ * Digits], &products[first]);
        products.resize(rows_);
    }

  private:
    static constexpr std::size_t together = 8 / Digits;
    std::size_t rows_, tables_;
    std::vector<std::uint8_t> subsets_;
};

}  // namespace lrpcsim::detail
