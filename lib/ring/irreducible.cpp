#include <algorithm>
#include <cmath>
#include <numeric>

#include "lib/ring/polynomial.hpp"
#include "lib/ring/quotient.hpp"

namespace lrpcsim::detail {
namespace {

Matrix with_ring(const Matrix& polynomial, const Ring& ring) {
    Matrix moved(ring, 1, polynomial.columns());
    for (std::size_t i = 0; i < polynomial.columns(); ++i) {
        Element coefficient = polynomial.at(0, i);
        for (auto& digit : coefficient) digit %= ring.p();
        moved.set(0, i, coefficient);
    }
    return moved;
}

const Ring& residue_field(const Ring& ring) {
    std::vector<std::uint32_t> modulus = ring.modulus();
    for (auto& digit : modulus) digit %= ring.p();
    return Ring::with_modulus(ring.p(), 1, modulus);
}

// Ben-Or's test: a factor of degree i divides z^(q^i) − z. Most polynomials fail it within a few rounds.
bool is_irreducible_over_field(const Matrix& polynomial) {
    const Ring& field = polynomial.ring();
    const std::size_t degree = polynomial.columns() - 1;
    if (degree == 1) return true;
    const Quotient quotient(polynomial);
    Matrix z(field, 1, degree);
    z.set(0, 1, {1});
    const Matrix z_to_the_q = quotient.power_q(z);
    Matrix frobenius(field, 0, degree);  // built once it has become cheaper than powering on
    Matrix power = z_to_the_q;
    Matrix gathered = quotient.power(z, 0);
    for (std::size_t i = 1, next_check = 1;; ++i) {
        gathered = quotient.multiply(gathered, power - z);
        if (i == next_check || i == degree / 2) {
            if (inverse_mod_p(gathered, polynomial).rows() == 0) return false;
            if (i == degree / 2) return true;
            next_check = i + (i + 1) / 2;
        }
        if (frobenius.rows() == 0 && field.residue_bits() > 4 && double(i) * field.residue_bits() > double(degree)) {
            for (Matrix row = quotient.power(z, 0); frobenius.rows() < degree;
                 row = quotient.multiply(row, z_to_the_q)) {
                frobenius.append_rows(row);
            }
        }
        power = frobenius.rows() > 0 ? power * frobenius : quotient.power_q(power);
    }
}

}  // namespace

bool is_irreducible(const Matrix& polynomial) {
    const Ring& ring = polynomial.ring();
    return is_irreducible_over_field(ring.r() == 1 ? polynomial : with_ring(polynomial, residue_field(ring)));
}

void check_modulus(const Matrix& polynomial, const char* parameter) {
    if (polynomial.rows() != 1 || polynomial.columns() < 2 ||
        polynomial.at(0, polynomial.columns() - 1) != Element{1}) {
        throw ParameterError(parameter, "the polynomial is not monic; list it from the lowest degree up, ending in 1");
    }
    if (!is_irreducible(polynomial)) {
        throw ParameterError(parameter,
                             "the polynomial is reducible mod p, so it gives no Galois ring; use one that "
                             "is irreducible, or draw a new code");
    }
}

Matrix find_irreducible(const Ring& ring, std::size_t degree) {
    // Irreducible over F_p is irreducible over F_q when the degrees are coprime, and far cheaper to find and use.
    const Ring& field = std::gcd<std::size_t>(degree, ring.s()) == 1 ? Ring::get(ring.p(), 1) : residue_field(ring);
    Rng rng({field.p(), field.s(), degree});
    std::size_t tail = std::min<std::size_t>(2, degree);
    for (double tried = 0;; ++tried) {
        // Lengthen the tail once its choices are used up, or have had several times the luck that they should need.
        if (tail < degree && tried >= std::min(std::exp2(double(tail) * field.residue_bits()), 3.0 * double(degree))) {
            ++tail;
            tried = 0;
        }
        Matrix candidate(field, 1, degree + 1);
        fill_random(candidate, 0, tail, rng);
        candidate.set(0, degree, {1});
        if (is_irreducible_over_field(candidate)) return with_ring(candidate, ring);
    }
}

}  // namespace lrpcsim::detail
