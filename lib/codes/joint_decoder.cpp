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

std::size_t stripes_in(const Problem& problem, const SyndromeSample& sample) {
    return sample.system ? sample.solution.rows.columns() / problem.code.m() : 0;
}

// A later packet adds one row to the syndromes: how far it is from what the solution predicts.
void add_syndromes(const Problem& problem, SyndromeSample& sample) {
    const LinearCode& code = problem.code;
    const Matrix& packets = *problem.packets;
    const Matrix& rows = sample.solution.rows;
    const std::size_t added = packets.rows() - sample.packets;
    const Matrix syndromes = predicted_payloads(code, packets.block(sample.packets, 0, added, code.n()), rows) -
                             packets.block(sample.packets, code.n(), added, rows.columns());
    sample.solution.syndromes.append_rows(syndromes);
    sample.packets = packets.rows();
    if (!sample.pivots.empty()) extend_echelon_symbols(code.extension(), sample.echelon_form, sample.pivots, syndromes);
}

// Makes the sample that of all the packets, and of so many stripes. Returns false if the system is not determined.
bool update(const Problem& problem, SyndromeSample& sample, std::size_t stripes) {
    const std::size_t packets = problem.packets != nullptr ? problem.packets->rows() : 0;
    const std::size_t added = packets - sample.packets_in_system;
    const bool is_extended =
        sample.system &&
        (added == 0 || sample.system->extend(problem.reception, problem.packets->block(sample.packets_in_system, 0,
                                                                                       added, problem.code.n())));
    sample.packets = sample.packets_in_system = packets;
    if (is_extended && stripes_in(problem, sample) == stripes) return true;
    if (!is_extended) sample.system = std::make_unique<CheckSystem>(problem.code, problem.reception);
    if (!sample.system->is_determined()) {
        sample = {};
        return false;
    }
    sample.solution = sample.system->solve(problem.reception.payload(0, stripes * problem.code.m()));
    sample.pivots.clear();
    return true;
}

// Finds the locations from the stripes of the sample. If all others fit them, they would have shown the same.
Matrix decode_from(const Problem& problem, SyndromeSample& sample, Attempt& attempt) {
    const Reception& reception = problem.reception;
    const LinearCode& code = problem.code;
    const Extension& extension = code.extension();
    const Ring& ring = code.ring();
    const CheckSystem& system = *sample.system;
    const Matrix& syndromes = sample.solution.syndromes;
    const std::size_t stripes = stripes_in(problem, sample), width = stripes * code.m(), checks = syndromes.rows();
    record_step(Step::residuals, syndromes);
    // The commonest try of all, with one check, needs no elimination.
    if (checks == 1 && !syndromes.is_zero()) {
        record_step(Step::residual_space, syndromes);
        attempt.syndrome_rank = 1;
        return refuse(attempt, Failure::beyond_radius);
    }

    Matrix both = side_by_side(syndromes, symbol_identity(extension, checks));
    const Pivots& pivots = sample.pivots = echelon_symbols(extension, both, stripes);
    attempt.syndrome_rank = pivots.size();
    sample.echelon_form = both.block(0, 0, pivots.size(), width);
    record_step(Step::residual_space, sample.echelon_form);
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
    record_step(Step::locations, locations);
    if (locations.rows() != pivots.size()) {
        // Errors that depend on each other over S still do when more packets have come.
        problem.memory.hopeless = stripes == problem.stripes() && locations.rows() < pivots.size();
        return refuse(attempt, locations.rows() < pivots.size() ? Failure::too_few_stripes : Failure::ambiguous);
    }
    if (!has_evidence(problem, {locations, pivots.size(), true}, attempt))
        return refuse(attempt, Failure::weak_evidence);

    const Matrix payload = reception.payload(0, reception.width());
    CheckSystem::Solution solution;
    if (locations.rows() > 0) {
        const CheckSystem located(code, reception, locations);
        if (!located.is_determined()) return refuse(attempt, Failure::ambiguous);
        solution = located.solve(payload);
    } else {
        solution = stripes < problem.stripes() ? system.solve(payload) : sample.solution;
    }
    if (!solution.syndromes.is_zero()) return refuse(attempt, Failure::too_few_stripes);
    const auto found_error = [&] { return payload - reception.coefficients() * codewords_from(code, solution.rows); };
    record_step(Step::packet_error, found_error);
    // Count on two sightings of each location only if one is not enough, and only after looking.
    if (!has_evidence(problem, {locations, pivots.size(), false}, attempt)) {
        const bool seen_twice = shows_in_both_halves(found_error(), code.m(), locations.rows());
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
    SyndromeSample& sample = problem.memory.sample;
    const std::size_t sampled = stripes_in(problem, sample);
    if (sampled > 0) add_syndromes(problem, sample);
    if (!sample.pivots.empty() && sample.pivots.size() == saturated_rank(problem, sampled)) {
        attempt.syndrome_rank = sample.pivots.size();
        return refuse(attempt, Failure::beyond_radius);
    }

    // Each check needs a stripe. While errors use them all up, there is room for the checks of the next tries too.
    std::size_t wanted = sampled >= checks ? sampled : problem.packets != nullptr ? 2 * checks + 2 : checks + 1;
    // A sample of most of the stripes would save little, and might have to be done again.
    if (3 * wanted >= 2 * problem.stripes()) wanted = problem.stripes();
    if (!update(problem, sample, wanted)) return refuse(attempt, Failure::too_many_erasures);
    if (wanted < problem.stripes()) {
        Matrix answer = decode_from(problem, sample, attempt);
        if (attempt.failure == Failure::none || attempt.failure == Failure::beyond_radius) return answer;
        // More stripes can only add locations, which leaves less evidence and no less doubt.
        if (problem.packets != nullptr && attempt.failure != Failure::too_few_stripes) {
            problem.memory.out_of_order = true;
            return {};
        }
        attempt = {attempt.decoder};
        update(problem, sample, problem.stripes());
    }
    return decode_from(problem, sample, attempt);
}

}  // namespace

const SinkDecoder joint_decoder{"joint", nullptr, decode_joint, {.finds_locations = true, .always_tests = true}};

}  // namespace lrpcsim::detail
