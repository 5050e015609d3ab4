#include "lib/codes/interpolation.hpp"

#include <algorithm>
#include <optional>

#include "lib/ring/rows.hpp"

namespace lrpcsim::detail {
namespace {

// A pair (V, U) that fits the rows so far.
struct Candidate {
    Matrix v, u;
    Matrix misses;  // V(value) − U(place) in the rows that are left, the next one last
    // Its leading term: twice the degree in U, or 2·(deg + k) − 1 in V, so that V leads when deg U < deg V + k.
    std::size_t order;
    unsigned valuation;  // of that term's coefficient

    bool leads_in_v() const { return order % 2 == 1; }
    std::array<Matrix*, 3> parts() { return {&v, &u, &misses}; }
};

// What lower candidates have to cancel a miss with: one of them, whose miss is p^valuation·unit.
struct Canceller {
    Candidate candidate;
    unsigned valuation;
    Matrix by_unit;  // no rows if the unit is 1
};

// An inverse in S costs about twice as much as a product with this many rows, and saves two products.
constexpr std::size_t rows_worth_an_inverse = 48;

class Interpolator {
  public:
    Interpolator(const Extension& extension, const Matrix& frobenius)
        : extension_(extension), ring_(extension.ring()), frobenius_(frobenius) {}

    // A multiple of a candidate by p is kept only once it has a lower degree than the others of its kind.
    void fit_next_row(std::vector<Candidate>& basis) const {
        std::ranges::sort(basis, {}, &Candidate::order);
        std::vector<Candidate> next;
        std::optional<Canceller> canceller;
        for (Candidate& candidate : basis) {
            Matrix miss = candidate.misses.row(candidate.misses.rows() - 1);
            candidate.misses.resize_rows(candidate.misses.rows() - 1);
            const unsigned valuation = extension_.valuation(miss), reach = canceller ? canceller->valuation : ring_.r();
            if (valuation >= reach) {
                if (canceller && valuation < ring_.r()) cancel(candidate, std::move(miss), *canceller);
                next.push_back(std::move(candidate));
                continue;
            }
            if (const unsigned shift = reach - valuation;
                candidate.valuation + shift < ring_.r() && !is_covered(next, candidate, shift)) {
                Candidate& multiple = next.emplace_back(candidate);
                multiple.valuation += shift;
                const Element power = ring_.from_integer(ring_.p_to_the(shift));
                for (Matrix* part : multiple.parts()) *part *= power;
                if (canceller) cancel(multiple, Matrix(miss) *= power, *canceller);
            }
            divide_row(miss, 0, valuation);
            Canceller own = as_canceller(std::move(candidate), valuation, miss);
            next.push_back(raised(own, miss));
            canceller = std::move(own);
        }
        std::ranges::sort(next, {}, [](const Candidate& one) { return std::pair(one.order, one.valuation); });
        basis.clear();
        for (Candidate& candidate : next) {
            if (!is_covered(basis, candidate, 0)) basis.push_back(std::move(candidate));
        }
    }

  private:
    static bool is_covered(const std::vector<Candidate>& others, const Candidate& candidate, unsigned shift) {
        return std::ranges::any_of(others, [&](const Candidate& other) {
            return other.leads_in_v() == candidate.leads_in_v() && other.order <= candidate.order &&
                   other.valuation <= candidate.valuation + shift;
        });
    }

    static void subtract(Matrix& from, const Matrix& rows, const Matrix& by) {
        if (from.rows() < rows.rows()) from.resize_rows(rows.rows());
        multiply(Mode::subtract, from, 0, rows.rows(), rows, by, by.rows());
    }

    Canceller as_canceller(Candidate candidate, unsigned valuation, const Matrix& unit) const {
        if (candidate.v.rows() + candidate.u.rows() + candidate.misses.rows() < rows_worth_an_inverse)
            return {std::move(candidate), valuation, extension_.multiplication_matrix(unit)};
        const Matrix by_inverse = extension_.multiplication_matrix(extension_.inverse(unit));
        for (Matrix* part : candidate.parts()) *part = *part * by_inverse;
        return {std::move(candidate), valuation, {}};
    }

    void cancel(Candidate& candidate, Matrix miss, Canceller& canceller) const {
        divide_row(miss, 0, canceller.valuation);
        const Matrix by_miss = extension_.multiplication_matrix(miss);
        for (std::size_t i = 0; i < 3; ++i) {
            Matrix& part = *candidate.parts().at(i);
            if (canceller.by_unit.rows() > 0) part = part * canceller.by_unit;
            subtract(part, *canceller.candidate.parts().at(i), by_miss);
        }
    }

    // (unit·σ − σ(unit)) times it.
    Candidate raised(Canceller& own, const Matrix& unit) const {
        const bool is_one = own.by_unit.rows() == 0;
        const Matrix by_image = is_one ? Matrix() : extension_.multiplication_matrix(unit * frobenius_);
        Candidate higher{{}, {}, {}, own.candidate.order + 2, own.candidate.valuation};
        for (std::size_t i = 0; i < 3; ++i) {
            const Matrix& old = *own.candidate.parts().at(i);
            const std::size_t shift = i < 2 && old.rows() > 0 ? 1 : 0;
            Matrix& part = *higher.parts().at(i) = Matrix(ring_, old.rows() + shift, old.columns());
            if (is_one) {
                part.paste(0, 0, -old);
                multiply(Mode::add, part, shift, old.rows(), old, frobenius_, old.columns());
                continue;
            }
            multiply(Mode::assign, part, shift, old.rows(), old * frobenius_, own.by_unit, old.columns());
            subtract(part, old, by_image);
        }
        return higher;
    }

    const Extension& extension_;
    const Ring& ring_;
    const Matrix& frobenius_;
};

// Each row times the map as often as there are rows after it.
Matrix twisted(Matrix rows, const Matrix& map) {
    for (std::size_t count = rows.rows(); count-- > 1;) rows.paste(0, 0, rows.row_range(0, count) * map);
    return rows;
}

}  // namespace

Interpolation interpolate(const Extension& extension, const Matrix& frobenius, const Matrix& places,
                          const Matrix& values, std::size_t k, std::size_t most) {
    const Matrix none(extension.ring(), 0, extension.m());
    std::vector<Candidate> basis{{extension.one(), none, values, 2 * k - 1, 0}, {none, extension.one(), -places, 0, 0}};
    const Interpolator interpolator(extension, frobenius);
    const auto wanted = [&] {
        return std::ranges::find_if(basis, [](const Candidate& one) { return one.leads_in_v() && one.valuation == 0; });
    };
    while (!wanted()->misses.is_zero()) {
        interpolator.fit_next_row(basis);
        if (wanted()->order > 2 * (most + k) - 1) return {none, none};
    }
    Candidate& best = *wanted();
    const std::size_t degree = (best.order + 1) / 2 - k;
    best.v.resize_rows(degree + 1);
    best.u.resize_rows(degree + k);
    const Matrix by_inverse = extension.multiplication_matrix(extension.inverse(best.v.row(degree)));
    return {best.v * by_inverse, best.u * by_inverse};
}

// Coefficient l of V∘f is Σ V_i·σ^i(f_(l−i)). Taking σ^(top−l) of it puts the same image of each f_j in every term, so
// one step takes a multiple of a whole vector off.
Matrix left_quotient(const Extension& extension, const Matrix& frobenius, const Matrix& inverse_frobenius,
                     const Interpolation& pair, std::size_t k) {
    const std::size_t t = pair.v.rows() - 1;
    if (t == 0) return pair.u;
    Matrix rest = twisted(pair.u, frobenius), v = twisted(pair.v, frobenius).row_range(0, t);
    for (std::size_t j = k; j-- > 0; v = v * frobenius)
        multiply(Mode::subtract, rest, j, t, v, extension.multiplication_matrix(rest.row(t + j)), extension.m());
    if (!rest.row_range(0, t).is_zero()) return {extension.ring(), 0, extension.m()};
    rest.resize_rows(2 * t + k);
    return twisted(rest.row_range(t, t + k), inverse_frobenius).row_range(0, k);
}

}  // namespace lrpcsim::detail
