#include "lrpcsim/ring.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <map>
#include <mutex>
#include <tuple>
#include <utility>

#include "lib/ring/polynomial.hpp"
#include "lib/ring/rows.hpp"

namespace lrpcsim {
namespace {

constexpr std::uint64_t largest_characteristic = std::uint64_t{1} << 32;
constexpr double largest_tabled_bits = 10;

// What someone who gave a size for p may have meant. `prime` divides it.
std::string rings_of_size(std::uint64_t size, std::uint64_t prime) {
    std::uint64_t rest = size;
    unsigned exponent = 0;
    for (; rest % prime == 0; rest /= prime) ++exponent;
    if (rest > 1) return "use a prime, as the size of a Galois ring is a power of one";
    const std::string q = std::to_string(size), p = "p = " + std::to_string(prime), e = std::to_string(exponent);
    return "the ring Z/" + q + " is " + p + ", r = " + e +
           (exponent > max_s ? "" : ", and the field GF(" + q + ") is " + p + ", r = 1, s = " + e);
}

void check_parameters(std::uint64_t p, unsigned r, std::size_t s) {
    const std::string p_is = "p = " + std::to_string(p);
    if (p < 2 || p >= largest_characteristic) {
        throw ParameterError("p", p_is + " is out of range; use a prime below 2^32, such as 2, 3 or 251");
    }
    for (std::uint64_t divisor = 2; divisor * divisor <= p; ++divisor) {
        if (p % divisor != 0) continue;
        throw ParameterError(
            "p", p_is + " is not prime (" + std::to_string(divisor) + " divides it); " + rings_of_size(p, divisor));
    }
    unsigned largest_r = 0;
    for (std::uint64_t power = 1; power <= largest_characteristic / p; power *= p) ++largest_r;
    if (r < 1 || r > largest_r) {
        throw ParameterError("r", "r = " + std::to_string(r) + " is out of range, as p^r may not pass 2^32; with " +
                                      p_is + " use r from 1 to " + std::to_string(largest_r));
    }
    if (s < 1 || s > max_s) {
        throw ParameterError("s", "s = " + std::to_string(s) + " is out of range; use 1 to " + std::to_string(max_s));
    }
}

// Euclid's algorithm, for a coprime to the modulus.
std::uint64_t inverse_mod(std::uint64_t a, std::uint64_t modulus) {
    std::int64_t previous = 0;
    std::int64_t current = 1;
    for (std::uint64_t larger = modulus; a > 1;) {
        previous = std::exchange(current, previous - static_cast<std::int64_t>(larger / a) * current);
        larger = std::exchange(a, larger % a);
    }
    return current < 0 ? current + modulus : current;
}

}  // namespace

const Ring& Ring::get(std::uint64_t p, unsigned r, unsigned s) {
    check_parameters(p, r, s);
    if (s == 1) return with_modulus(p, r, {0, 1});
    const Matrix found = detail::find_irreducible(get(p, r), s);
    std::vector<std::uint32_t> modulus(s + 1);
    for (unsigned i = 0; i <= s; ++i) modulus[i] = found.at(0, i)[0];
    return with_modulus(p, r, modulus);
}

const Ring& Ring::with_modulus(std::uint64_t p, unsigned r, const std::vector<std::uint32_t>& modulus) {
    check_parameters(p, r, std::max<std::size_t>(modulus.size(), 1) - 1);
    const Ring* integers = modulus.size() > 2 ? &get(p, r) : nullptr;
    if (integers != nullptr) {
        Matrix polynomial(*integers, 1, modulus.size());
        for (std::size_t i = 0; i < modulus.size(); ++i) polynomial.set(0, i, integers->from_integer(modulus[i]));
        detail::check_modulus(polynomial, "base_modulus");
    } else if (modulus[1] != 1) {
        throw ParameterError("base_modulus", "the polynomial is not monic; for s = 1 write [0, 1]");
    }
    // Never destroyed, so that a ring outlives every static matrix.
    static auto& rings = *new std::map<std::tuple<std::uint64_t, unsigned, std::vector<std::uint32_t>>, const Ring*>;
    static std::mutex guard;
    const std::lock_guard lock(guard);
    const Ring*& ring = rings[{p, r, modulus}];
    if (ring == nullptr) ring = new Ring(static_cast<std::uint32_t>(p), r, modulus, integers);
    return *ring;
}

Ring::Ring(std::uint32_t p, unsigned r, std::vector<std::uint32_t> modulus, const Ring* integers)
    : p_(p),
      r_(r),
      s_(modulus.size() - 1),
      planes_(p == 2 && r * s_ <= 8 ? 1 : s_),
      residue_bits_(s_ * std::log2(p)),
      modulus_(std::move(modulus)) {
    powers_[0] = 1;
    for (unsigned i = 1; i <= r; ++i) powers_[i] = powers_[i - 1] * p;
    auto made = std::make_unique<detail::RingTables>(*this, integers != nullptr ? integers : this);
    detail::RingTables& tables = *made;
    tables_ = std::move(made);
    lane_bytes_ = tables.modulus.lane_bytes;
    if (element_bits() > largest_tabled_bits) return;
    // Count through the elements in the order in which inverse() numbers them.
    for (Element a{};;) {
        inverses_.push_back(is_unit(a) ? solve_for_inverse(a) : Element{});
        if (planes_ == 1 && lane_bytes_ == 1)
            tables.lane_inverses.push_back(detail::packed_lane(*this, inverses_.back()));
        unsigned digit = 0;
        while (digit < s_ && ++a[digit] == characteristic()) a[digit++] = 0;
        if (digit == s_) return;
    }
}

Ring::~Ring() = default;

std::string Ring::name() const {
    const std::string size = std::to_string(characteristic());
    if (r_ == 1) return "GF(" + size + (s_ == 1 ? "" : "^" + std::to_string(s_)) + ")";
    return s_ == 1 ? "Z/" + size : "GR(" + size + "," + std::to_string(s_) + ")";
}

Element Ring::from_integer(std::uint64_t value) const {
    return {static_cast<std::uint32_t>(value % characteristic())};
}

Element Ring::add(const Element& a, const Element& b) const {
    Element sum{};
    for (unsigned i = 0; i < s_; ++i) sum[i] = (std::uint64_t{a[i]} + b[i]) % characteristic();
    return sum;
}

Element Ring::negate(const Element& a) const {
    Element negative{};
    for (unsigned i = 0; i < s_; ++i) negative[i] = a[i] == 0 ? 0 : characteristic() - a[i];
    return negative;
}

Element Ring::multiply(const Element& a, const Element& b) const {
    // With both factors and the sum below 2^32, a product plus the sum fits 64 bits.
    const std::uint64_t q = characteristic();
    std::array<std::uint64_t, 2 * max_s> wide{};
    for (unsigned i = 0; i < s_; ++i) {
        for (unsigned j = 0; j < s_; ++j) wide[i + j] = (wide[i + j] + std::uint64_t{a[i]} * b[j]) % q;
    }
    for (unsigned top = 2 * s_ - 2; top >= s_; --top) {
        const std::uint64_t factor = (q - wide[top]) % q;
        for (unsigned j = 0; j < s_; ++j) wide[top - s_ + j] = (wide[top - s_ + j] + factor * modulus_[j]) % q;
    }
    Element product{};
    std::copy_n(wide.begin(), s_, product.begin());
    return product;
}

Element Ring::power(Element a, std::uint64_t exponent) const {
    Element result{1};
    for (; exponent > 0; exponent /= 2, a = multiply(a, a)) {
        if (exponent % 2 == 1) result = multiply(result, a);
    }
    return result;
}

unsigned Ring::valuation(const Element& a) const {
    unsigned least = r_;
    if (p_ == 2) {
        std::uint32_t bits = 0;
        for (unsigned i = 0; i < s_; ++i) bits |= a[i];
        return std::min<unsigned>(least, std::countr_zero(bits));
    }
    for (unsigned i = 0; i < s_; ++i) {
        if (a[i] == 0) continue;
        unsigned own = 0;
        for (std::uint32_t rest = a[i]; own < least && rest % p_ == 0; rest /= p_) ++own;
        least = own;
    }
    return least;
}

Element Ring::inverse(const Element& a) const {
    if (!inverses_.empty()) {
        std::size_t index = 0;
        for (unsigned i = s_; i-- > 0;) index = index * characteristic() + a[i];
        if (inverses_.at(index) != Element{}) return inverses_[index];
    } else if (is_unit(a)) {
        return solve_for_inverse(a);
    }
    throw std::domain_error("only a unit has an inverse");
}

// Gauss–Jordan elimination on the multiples a·ξ^i, each kept beside the factor that made it.
Element Ring::solve_for_inverse(const Element& a) const {
    const std::uint64_t q = characteristic();
    std::array<std::array<Element, 2>, max_s> rows{};
    for (unsigned i = 0; i < s_; ++i) {
        rows[i][1][i] = 1;
        rows[i][0] = i == 0 ? a : multiply(rows[i - 1][0], Element{0, 1});
    }
    for (unsigned i = 0; i < s_; ++i) {
        std::swap(rows[i], *std::find_if(rows.begin() + i, rows.end(), [&](auto& row) { return row[0][i] % p_ != 0; }));
        const std::uint64_t scale = inverse_mod(rows[i][0][i], q);
        for (Element& half : rows[i]) {
            for (unsigned c = 0; c < s_; ++c) half[c] = half[c] * scale % q;
        }
        for (unsigned j = 0; j < s_; ++j) {
            const std::uint64_t factor = j == i ? 0 : (q - rows[j][0][i]) % q;
            for (unsigned half = 0; half < 2 && factor != 0; ++half) {
                for (unsigned c = 0; c < s_; ++c) rows[j][half][c] = (rows[j][half][c] + factor * rows[i][half][c]) % q;
            }
        }
    }
    return rows[0][1];
}

Element Ring::teichmuller(Element a) const {
    // Each q-th power fixes one more p-adic digit.
    for (unsigned i = 0; i < s_ * (r_ - 1); ++i) a = power(a, p_);
    return a;
}

std::vector<Element> Ring::teichmuller_digits(Element a) const {
    std::vector<Element> digits;
    for (unsigned i = 0; i < r_; ++i) {
        digits.push_back(teichmuller(a));
        a = add(a, negate(digits.back()));
        for (auto& coefficient : a) coefficient /= p_;
    }
    return digits;
}

// The product of z − η over the conjugates η of a root's Teichmüller representative.
std::vector<std::uint32_t> hensel_lift(std::uint64_t p, unsigned r, const std::vector<std::uint32_t>& polynomial) {
    const Ring& ring = Ring::with_modulus(p, r, polynomial);
    Element root = ring.teichmuller(ring.s() > 1 ? Element{0, 1} : ring.negate(ring.from_integer(polynomial[0])));
    std::vector<Element> product{Element{1}};
    for (unsigned i = 0; i < ring.s(); ++i, root = ring.power(root, p)) {
        product.insert(product.begin(), Element{});
        for (unsigned j = 0; j <= i; ++j) {
            product[j] = ring.add(product[j], ring.negate(ring.multiply(root, product[j + 1])));
        }
    }
    std::vector<std::uint32_t> lifted(product.size());
    std::transform(product.begin(), product.end(), lifted.begin(), [](const Element& c) { return c[0]; });
    return lifted;
}

}  // namespace lrpcsim
