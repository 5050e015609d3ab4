#include "lib/codes/evidence.hpp"

#include <algorithm>
#include <cmath>

namespace lrpcsim {
namespace detail {
namespace {

// A disguise needs an error of exactly one rank more as well as bad luck, so its bar is lower. When no more packets
// will come, it drops to the level at which the paper's own decoder works near its radius.
constexpr double patient_allowance = 6;
constexpr double last_chance_allowance = 12;

// How far the checks outnumber the choices of `locations` locations that were free to fit them.
double counting_bits(const LinearCode& code, std::size_t spare_checks, std::size_t locations, std::size_t stripes) {
    const auto c = static_cast<double>(spare_checks);
    return (double(code.m() * stripes) * c - double(locations) * (double(code.k()) + c)) * code.ring().residue_bits();
}

}  // namespace

bool has_evidence(const Problem& problem, const Explanation& explanation, Attempt& attempt) {
    const LinearCode& code = problem.code;
    const Matrix& locations = explanation.locations;
    const std::size_t pivots = problem.reception.free_rank();
    // A location that shows in the leftovers is a deviation, and costs the pivot rows nothing.
    const std::size_t errors =
        locations.rows() - free_rank(locations.column_range(pivots, locations.columns() - pivots));
    const std::size_t spare_checks = pivots - std::min(pivots, code.k() + errors);

    double bits = counting_bits(code, spare_checks, 1, 1);
    if (explanation.stripes_searched > 0 && locations.rows() > 0) {
        // Locations that are independent over S each have a stripe of their own.
        const std::size_t support = explanation.stripes_searched == 1 ? locations.rows() : 1;
        const double disguise =
            code.disguise_bits(support, errors + problem.reception.erasures(), explanation.seen_twice ? 2 : 1);
        bits = std::min({bits, counting_bits(code, spare_checks, locations.rows(), explanation.stripes_searched),
                         disguise + (problem.options.more_may_come ? patient_allowance : last_chance_allowance)});
    }
    attempt.location_rank = locations.rows();
    attempt.spare_checks = spare_checks;
    attempt.evidence_bits = bits;
    return spare_checks > 0 && bits >= problem.options.evidence_bits;
}

bool is_sure_of_evidence(const Problem& problem, std::size_t errors) {
    const LinearCode& code = problem.code;
    const std::size_t spare_checks = code.n() - std::min(code.n(), code.k() + errors);
    const double disguise = errors == 0 ? HUGE_VAL : code.disguise_bits(errors, errors, 1) + last_chance_allowance;
    return std::min({counting_bits(code, spare_checks, std::max<std::size_t>(errors, 1), 1), disguise,
                     code.hidden_location_bits(spare_checks)}) >= problem.options.evidence_bits;
}

bool may_hide_a_location(const Problem& problem, const Attempt& weighed) {
    return problem.code.hidden_location_bits(weighed.spare_checks.value_or(0)) < problem.options.evidence_bits;
}

}  // namespace detail

std::size_t least_packets(const LinearCode& code, double evidence_bits) {
    std::size_t spare_checks = 1;
    while (code.k() + spare_checks <= code.n() && detail::counting_bits(code, spare_checks, 1, 1) < evidence_bits)
        ++spare_checks;
    return code.k() + spare_checks;
}

}  // namespace lrpcsim
