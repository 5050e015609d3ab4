// For any S-linear code, after Metzner and Kapturowski. When the stripes carry independent errors, their
// syndromes span the syndromes of the error locations, so the checks that are blind to them are blind to those.
#include "lib/codes/evidence.hpp"
#include "lib/codes/located.hpp"
#include "lib/linalg/symbol_matrix.hpp"
#include "lib/ring/rows.hpp"

namespace lrpcsim::detail {
namespace {

bool shows_in_both_halves(const Matrix& error, std::size_t m, std::size_t locations) {
    const std::size_t half = error.columns() / m / 2 * m;
    return rank(error.column_range(0, half)) == locations &&
           rank(error.column_range(half, error.columns() - half)) == locations;
}

Matrix decode_joint(const Problem& problem, Attempt& attempt) {
    const Reception& reception = problem.reception;
    const Extension& extension = problem.code.extension();
    const Ring& ring = extension.ring();
    if (reception.free_rank() < least_free_rank(problem.code, problem.options.evidence_bits)) {
        return refuse(attempt, Failure::too_few_packets);
    }
    if (reception.deviations().rows() > problem.stripes()) return refuse(attempt, Failure::too_few_stripes);
    const CheckSystem system(problem);
    const std::optional<Matrix> checks = system.remaining_checks(Matrix(ring, 0, reception.rows()));
    if (!checks) return refuse(attempt, Failure::too_many_erasures);

    Matrix both = side_by_side(extension.matrix_product(*checks, reception.payload()), *checks);
    const Pivots pivots = echelon_symbols(extension, both, problem.stripes());
    attempt.syndrome_rank = pivots.size();
    if (pivots.size() == both.rows()) return refuse(attempt, Failure::beyond_radius);
    // A check whose syndromes are multiples of p^v is blind to them once it is multiplied by p^(r−v).
    Matrix blind = both.column_range(reception.payload().columns(), checks->columns());
    for (std::size_t i = 0; i < pivots.size(); ++i) {
        scale_rows(blind, i, 1, ring.p_to_the(ring.r() - pivots[i].valuation) % ring.characteristic());
    }
    const Matrix locations = unseen_locations(extension, blind).free_hull();
    attempt.location_rank = locations.rows();
    if (locations.rows() != pivots.size()) {
        return refuse(attempt, locations.rows() < pivots.size() ? Failure::too_few_stripes : Failure::ambiguous);
    }
    if (!has_evidence(problem, {locations, pivots.size(), true}, attempt))
        return refuse(attempt, Failure::weak_evidence);

    std::optional<CheckSystem::Solution> solution = system.solve(locations);
    if (!solution) return refuse(attempt, Failure::ambiguous);
    if (solution->fits != std::vector<bool>(problem.stripes(), true)) return refuse(attempt, Failure::too_few_stripes);
    // Count on two sightings of each location only if one is not enough, and only after looking.
    if (!has_evidence(problem, {locations, pivots.size(), false}, attempt)) {
        const Matrix error = reception.payload() - reception.coefficients() * solution->codewords;
        const bool seen_twice = shows_in_both_halves(error, extension.m(), locations.rows());
        if (!has_evidence(problem, {locations, pivots.size(), seen_twice}, attempt)) {
            return refuse(attempt, Failure::weak_evidence);
        }
    }
    return std::move(solution->codewords);
}

}  // namespace

const SinkDecoder joint_decoder{"joint", nullptr, decode_joint};

}  // namespace lrpcsim::detail
