#include "lrpcsim/gabidulin.hpp"

#include <limits>

#include "lib/codes/check_system.hpp"
#include "lib/codes/interpolation.hpp"
#include "lib/codes/sink_decoder.hpp"
#include "lib/codes/sizes.hpp"
#include "lib/linalg/symbol_matrix.hpp"
#include "lib/ring/rows.hpp"

namespace lrpcsim {
namespace {

// The matrix over S whose column j is σ^j of the given symbols.
Matrix moore_matrix(Matrix symbols, const Matrix& frobenius, std::size_t columns) {
    const std::size_t m = symbols.columns();
    Matrix moore(symbols.ring(), symbols.rows(), columns * m);
    for (std::size_t j = 0; j < columns; ++j) {
        if (j > 0) symbols = symbols * frobenius;
        moore.paste(0, j * m, symbols);
    }
    return moore;
}

// From the generator [I | P] comes Hᵀ = [−P; I].
Matrix transposed_checks_of(const Extension& extension, const Matrix& points, std::size_t k, const Matrix& frobenius) {
    const std::size_t n = points.rows();
    const std::size_t m = extension.m();
    detail::require(points.columns() == m && k > 0 && k < n && free_rank(points) == n,
                    "a Gabidulin code needs n independent points of S, and 0 < k < n");
    Matrix generator = extension.transpose(moore_matrix(points, frobenius, k));
    detail::echelon_symbols(extension, generator, k);
    Matrix checks = -generator.column_range(k * m, (n - k) * m);
    checks.resize_rows(n);
    for (std::size_t i = 0; i < n - k; ++i) checks.set(k + i, i * m, {1});
    return checks;
}

}  // namespace

void check_gabidulin_parameters(const CodeParameters& parameters) {
    detail::check_sizes(parameters);
    if (parameters.n > parameters.m) {
        const std::string n = std::to_string(parameters.n);
        throw ParameterError("m", "a Gabidulin code needs n <= m, but n = " + n + " and m = " +
                                      std::to_string(parameters.m) + "; use m >= " + n + ", or a smaller n");
    }
}

GabidulinCode::GabidulinCode(const Extension& extension, const Matrix& points, std::size_t k)
    : GabidulinCode(extension, points, k, extension.frobenius_matrix()) {}

GabidulinCode::GabidulinCode(const Extension& extension, const Matrix& points, std::size_t k, Matrix frobenius)
    : LinearCode(extension, transposed_checks_of(extension, points, k, frobenius)),
      points_(points),
      frobenius_(std::move(frobenius)),
      inverse_frobenius_(solve(frobenius_, Matrix::identity(ring(), m())).particular),
      generator_(moore_matrix(points, frobenius_, k)) {}

// Random points, because powers of z would line up with errors in single coefficients.
std::shared_ptr<const GabidulinCode> GabidulinCode::random(const CodeParameters& parameters, std::uint64_t seed) {
    check_gabidulin_parameters(parameters);
    const auto& [p, r, s, m, n, k, lambda] = parameters;
    const Ring& ring = Ring::get(p, r, s);
    Rng rng({seed, p, r, s, m, n, k});
    return std::make_shared<GabidulinCode>(Extension(ring, m), random_with_profile(ring, n, m, {n}, rng), k);
}

// Finds U of degree below k + t and monic V of degree t with V(y) = U(a·points) for every packet [a | y].
// Then U = V∘f. An erasure is a missing equation, and a deviation an equation at the point 0.
Matrix GabidulinCode::decode_stripe(const detail::Stripe& stripe, Attempt& attempt) const {
    using detail::Step;
    if (!parts_.empty()) return decode_parts(stripe, attempt);
    const Matrix& coefficients = stripe.reception.coefficients();
    const Matrix values = stripe.payload();
    const Matrix places = coefficients * points_;
    const std::size_t pivots = stripe.reception.free_rank();
    const std::size_t leftovers = values.rows() - pivots;
    const std::size_t equations = pivots + rank(side_by_side(places, values).row_range(pivots, leftovers));

    // With one equation to spare there is no error to find, and erasures alone are far cheaper to fill.
    if (equations == k() + 1) {
        const detail::CheckSystem system(*this, stripe.reception);
        if (system.is_determined()) {
            detail::CheckSystem::Solution solution = system.solve(values);
            detail::record_step(Step::residuals, solution.syndromes);
            if (!solution.syndromes.is_zero()) return detail::refuse(attempt, Failure::beyond_radius);
            attempt.support_rank = 0;
            Matrix codeword = detail::codewords_from(*this, std::move(solution.rows));
            detail::record_step(Step::packet_error, [&] { return values - coefficients * codeword; });
            return codeword;
        }
    }

    const detail::Interpolation pair =
        detail::interpolate(extension(), frobenius_, places, values, k(), std::min((equations - k()) / 2, m() - 1));
    const Matrix message =
        pair.v.rows() > 0 ? detail::left_quotient(extension(), frobenius_, inverse_frobenius_, pair, k()) : Matrix();
    detail::record_step(Step::annihilator, pair.v, (equations - k()) / 2);
    if (pair.v.rows() > 0) detail::record_step(Step::numerator, pair.u);
    if (message.rows() == 0) return detail::refuse(attempt, Failure::beyond_radius);
    detail::record_step(Step::message, message);
    Matrix codeword = extension().matrix_product(generator_, message);
    Matrix error = values - coefficients * codeword;
    detail::record_step(Step::packet_error, error);
    attempt.support_rank = rank(std::move(error));
    return codeword;
}

// With one check to spare, the packets still hold a code of minimum rank 2, and it has no structure to exploit.
double GabidulinCode::hidden_location_bits(std::size_t /*spare_checks*/) const {
    return std::numeric_limits<double>::infinity();
}

double GabidulinCode::disguise_bits(std::size_t /*support*/, std::size_t /*unknown_locations*/, std::size_t /*stripes*/,
                                    bool /*in_one_block*/) const {
    return std::numeric_limits<double>::infinity();
}

}  // namespace lrpcsim
