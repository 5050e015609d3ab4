// For any S-linear code, after Metzner and Kapturowski. When the stripes carry independent errors, their
// syndromes span the syndromes of the error locations, so the checks that are blind to them are blind to those.
#include <algorithm>

#include "lib/codes/check_system.hpp"
#include "lib/codes/evidence.hpp"
#include "lib/linalg/symbol_matrix.hpp"
#include "lib/ring/rows.hpp"

namespace lrpcsim::detail {
namespace {

bool shows_in_both_halves(const Matrix& error, std::size_t m, std::size_t locations) {
    const std::size_t half = error.columns() / m / 2 * m;
    return rank(error.column_range(0, half)) == locations &&
           rank(error.column_range(half, error.columns() - half)) == locations;
}

// The syndromes' rank at which the errors use up every check that matters. A block of a direct sum that is whole and
// clean in these stripes, as a sink's own is, has checks that say nothing of the others.
std::size_t saturated_rank(const Problem& problem, std::size_t stripes) {
    const LinearCode& code = problem.code;
    const Reception& reception = problem.reception;
    const std::size_t checks = reception.rows() - code.k(), length = code.n() / code.blocks(),
                      each = length - code.k() / code.blocks();
    if (code.blocks() == 1) return checks;
    std::vector<std::size_t> known(code.blocks());
    for (std::size_t i = 0; i < reception.free_rank(); ++i) {
        const std::size_t block = reception.pivots()[i].column / length;
        known[block] += is_zero_between(reception.coefficients(), i, 0, block * length) &&
                        is_zero_between(reception.coefficients(), i, (block + 1) * length, code.n());
    }
    if (std::ranges::count(known, length) == 0) return checks;
    const Matrix syndromes = code.syndromes(reception.word(0, stripes * code.m()));
    std::size_t clean = 0;
    for (std::size_t block = 0; block < known.size(); ++block)
        clean += known[block] == length && syndromes.row_range(block * each, each).is_zero();
    return clean == code.blocks() ? checks : checks - std::min(checks, clean * each);
}

// The rank of the syndromes on the stripes of the last try. A later packet adds one row to them: how far it is from
// the messages that were estimated then.
std::size_t updated_rank(const Problem& problem, SyndromeSample& sample) {
    const LinearCode& code = problem.code;
    const Matrix& packets = *problem.packets;
    const std::size_t added = packets.rows() - sample.packets;
    extend_echelon_symbols(code.extension(), sample.syndromes, sample.pivots,
                           packets.block(sample.packets, code.n(), added, sample.messages.columns()) -
                               code.combine(packets.block(sample.packets, 0, added, code.n()), sample.messages));
    sample.packets = packets.rows();
    return sample.pivots.size();
}

// Finds the locations from the first `stripes`. If all others fit them, they would have shown the same.
Matrix decode_from(const Problem& problem, const CheckSystem& system, std::size_t stripes, Attempt& attempt) {
    const Reception& reception = problem.reception;
    const LinearCode& code = problem.code;
    const Extension& extension = code.extension();
    const Ring& ring = code.ring();
    const std::size_t width = stripes * code.m();
    CheckSystem::Solution solution = system.solve(reception.payload(0, width));
    const std::size_t checks = solution.syndromes.rows();
    // The commonest try of all, with one check, is not worth a record.
    if (checks == 1 && !solution.syndromes.is_zero()) {
        attempt.syndrome_rank = 1;
        return refuse(attempt, Failure::beyond_radius);
    }

    Matrix both = side_by_side(solution.syndromes, symbol_identity(extension, checks));
    const Pivots pivots = echelon_symbols(extension, both, stripes);
    attempt.syndrome_rank = pivots.size();
    if (problem.packets != nullptr) {
        problem.memory.sample = {problem.packets->rows(), messages_from(code, solution.rows),
                                 both.block(0, 0, pivots.size(), width), pivots};
    }
    if (pivots.size() == checks || (!pivots.empty() && pivots.size() == saturated_rank(problem, stripes)))
        return refuse(attempt, Failure::beyond_radius);

    // A check whose syndromes are multiples of p^v is blind to them once it is multiplied by p^(r−v).
    Matrix blind = both.column_range(width, checks * code.m());
    for (std::size_t i = 0; i < pivots.size(); ++i) {
        scale_rows(blind, i, 1, ring.p_to_the(ring.r() - pivots[i].valuation) % ring.characteristic());
    }
    const auto units = std::size_t(std::ranges::count(pivots, 0U, &Pivot::valuation));
    const Matrix locations = unseen_locations(system.checks(blind.row_range(units, checks - units))).free_hull();
    attempt.location_rank = locations.rows();
    if (locations.rows() != pivots.size()) {
        // Errors that depend on each other over S still do when more packets have come.
        problem.memory.hopeless = stripes == problem.stripes() && locations.rows() < pivots.size();
        return refuse(attempt, locations.rows() < pivots.size() ? Failure::too_few_stripes : Failure::ambiguous);
    }
    if (!has_evidence(problem, {locations, pivots.size(), true}, attempt))
        return refuse(attempt, Failure::weak_evidence);

    const Matrix payload = reception.payload(0, reception.width());
    if (locations.rows() > 0) {
        const CheckSystem located(code, reception, locations);
        if (!located.is_determined()) return refuse(attempt, Failure::ambiguous);
        solution = located.solve(payload);
    } else if (stripes < problem.stripes()) {
        solution = system.solve(payload);
    }
    if (!solution.syndromes.is_zero()) return refuse(attempt, Failure::too_few_stripes);
    // Count on two sightings of each location only if one is not enough, and only after looking.
    if (!has_evidence(problem, {locations, pivots.size(), false}, attempt)) {
        const Matrix error = payload - reception.coefficients() * codewords_from(code, solution.rows);
        const bool seen_twice = shows_in_both_halves(error, code.m(), locations.rows());
        if (!has_evidence(problem, {locations, pivots.size(), seen_twice}, attempt)) {
            return refuse(attempt, Failure::weak_evidence);
        }
    }
    return std::move(solution.rows);
}

Matrix decode_joint(const Problem& problem, Attempt& attempt) {
    const Reception& reception = problem.reception;
    if (reception.free_rank() < least_packets(problem.code, problem.options.evidence_bits)) {
        return refuse(attempt, Failure::too_few_packets);
    }
    if (reception.deviation_rank() > problem.stripes()) return refuse(attempt, Failure::too_few_stripes);
    const std::size_t checks = reception.rows() - problem.code.k();
    std::optional<SyndromeSample>& sample = problem.memory.sample;
    const std::size_t sampled = sample ? sample->messages.columns() / problem.code.m() : 0;
    if (const std::size_t full = sample ? saturated_rank(problem, sampled) : 0;
        full > 0 && sampled >= full && updated_rank(problem, *sample) == full) {
        attempt.syndrome_rank = full;
        return refuse(attempt, Failure::beyond_radius);
    }
    const CheckSystem system(problem.code, reception);
    if (!system.is_determined()) return refuse(attempt, Failure::too_many_erasures);

    // Each check needs a stripe. While errors use them all up, there is room for the checks of the next tries too.
    const std::size_t wanted = sampled >= checks                          ? sampled
                               : problem.packets != nullptr && checks > 2 ? 2 * checks
                                                                          : checks + 1;
    if (wanted < problem.stripes()) {
        Matrix answer = decode_from(problem, system, wanted, attempt);
        if (attempt.failure == Failure::none || attempt.failure == Failure::beyond_radius) return answer;
        // More stripes can only add locations, which leaves less evidence and no less doubt.
        if (problem.packets != nullptr && attempt.failure != Failure::too_few_stripes) {
            problem.memory.out_of_order = true;
            return {};
        }
        attempt = {attempt.decoder};
    }
    return decode_from(problem, system, problem.stripes(), attempt);
}

}  // namespace

const SinkDecoder joint_decoder{"joint", nullptr, decode_joint};

}  // namespace lrpcsim::detail
