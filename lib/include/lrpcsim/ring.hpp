#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

namespace lrpcsim {

namespace detail {
struct RingTables;
}

// Parameters that name no ring or code. what() gives the cause and a remedy.
class ParameterError : public std::invalid_argument {
  public:
    ParameterError(const char* parameter, const std::string& message)
        : std::invalid_argument(message), parameter_(parameter) {}
    // The parameter to change, such as "p", "k" or "modulus".
    const char* parameter() const { return parameter_; }

  private:
    const char* parameter_;
};

inline constexpr unsigned max_s = 8;

// An element of R: a polynomial over Z/p^r of degree below s, lowest degree first. The rest is zero.
using Element = std::array<std::uint32_t, max_s>;

// The Galois ring R = GR(p^r, s). Equal rings are one object, which lives as long as the program.
class Ring {
  public:
    static const Ring& get(std::uint64_t p, unsigned r, unsigned s = 1);
    // `modulus` is monic, of degree s and irreducible mod p, lowest degree first.
    static const Ring& with_modulus(std::uint64_t p, unsigned r, const std::vector<std::uint32_t>& modulus);

    Ring(const Ring&) = delete;
    Ring& operator=(const Ring&) = delete;
    ~Ring();

    std::uint32_t p() const { return p_; }
    unsigned r() const { return r_; }
    unsigned s() const { return s_; }
    std::uint64_t p_to_the(unsigned exponent) const { return powers_[exponent]; }
    std::uint64_t characteristic() const { return powers_[r_]; }
    const std::vector<std::uint32_t>& modulus() const { return modulus_; }
    double residue_bits() const { return residue_bits_; }       // log2 q, where q = p^s
    double element_bits() const { return residue_bits_ * r_; }  // log2 |R|
    std::string name() const;

    Element from_integer(std::uint64_t value) const;
    Element add(const Element& a, const Element& b) const;
    Element negate(const Element& a) const;
    Element multiply(const Element& a, const Element& b) const;
    Element power(Element a, std::uint64_t exponent) const;
    // The exponent of the largest power of p that divides a; r for zero.
    unsigned valuation(const Element& a) const;
    bool is_unit(const Element& a) const { return valuation(a) == 0; }
    // Throws std::domain_error unless a is a unit.
    Element inverse(const Element& a) const;
    // The root of z^q − z that agrees with a mod p.
    Element teichmuller(Element a) const;
    // The r roots a_i of z^q − z with a = Σ p^i·a_i.
    std::vector<Element> teichmuller_digits(Element a) const;

    // Not part of the stable interface.
    const detail::RingTables& tables() const { return *tables_; }
    std::size_t lane_bytes() const { return lane_bytes_; }
    // The lanes that an element takes: one if p = 2 and it fits a byte, which is called packed, and else s.
    unsigned planes() const { return planes_; }

  private:
    Ring(std::uint32_t p, unsigned r, std::vector<std::uint32_t> modulus, const Ring* integers);
    Element solve_for_inverse(const Element& a) const;

    std::uint32_t p_;
    unsigned r_;
    unsigned s_;
    unsigned planes_;
    std::size_t lane_bytes_;
    double residue_bits_;
    std::array<std::uint64_t, 33> powers_{};
    std::vector<std::uint32_t> modulus_;
    std::vector<Element> inverses_;  // of every element, in small rings only
    std::unique_ptr<const detail::RingTables> tables_;
};

// The monic divisor of z^(p^s) − z over Z/p^r that agrees mod p with an irreducible polynomial of degree s.
std::vector<std::uint32_t> hensel_lift(std::uint64_t p, unsigned r, const std::vector<std::uint32_t>& polynomial);

}  // namespace lrpcsim
