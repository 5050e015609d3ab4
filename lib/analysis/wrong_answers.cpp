// How often the code's own decoder answers with another codeword. docs/decoders.md has the reasoning.
#include <algorithm>
#include <cmath>
#include <set>

#include "lrpcsim/decoding.hpp"
#include "lrpcsim/linear_algebra.hpp"
#include "lrpcsim/lrpc.hpp"

namespace lrpcsim {
namespace {

// Below this, a few thousand trials could not improve on the count.
constexpr double measurable = 1e-4;
constexpr double most_trials = 2000;
// Products in R, about, for each kind of error.
constexpr double most_work = 4e8;
constexpr double enough_events = 5;

// The share of all syndromes that errors of at most this rank have. Multiples of p^(r−1) are the worst case, and
// behave as over the field of q elements.
double share_within(const LinearCode& code, std::size_t radius) {
    const double q = std::exp2(code.ring().residue_bits());
    const auto m = double(code.m()), n = double(code.n());
    double log_count = -m * (n - double(code.k())), share = std::pow(q, log_count);
    for (std::size_t rank = 1; rank <= radius; ++rank) {
        const auto t = double(rank);
        const double partial = (1 - std::pow(q, t - 1 - m)) * (1 - std::pow(q, t - 1 - n)) / (1 - std::pow(q, -t));
        log_count += m + n - 2 * t + 1 + std::log(partial) / std::log(q);
        share += std::pow(q, log_count);
    }
    return share;
}

double counted_chance(const LinearCode& code) {
    const auto* lrpc = dynamic_cast<const LrpcCode*>(&code);
    if (lrpc == nullptr) return share_within(code, code.radius());
    const std::size_t lambda = lrpc->lambda();
    const std::size_t reach = std::min(code.radius(), code.m() / (lambda + 1) + 1);
    // One codeword of rank 2 can make an error of one rank more look as if it were within the radius.
    const double constraints = double((lambda + 1) * (code.n() - code.k())) - double(code.n());
    const double disguise = double(code.m()) - 3 * double(reach) - 1 + constraints;
    return share_within(code, reach) + std::exp2(-disguise * code.ring().residue_bits());
}

// With nothing erased, the decoder sees only the error, so no codeword need be added.
double wrong_answers(const LinearCode& code, const RankProfile& profile, std::size_t trials, Rng& rng) {
    double wrong = 0;
    for (std::size_t trial = 0; trial < trials; ++trial) {
        const Decoding decoding =
            decode_word(code, random_with_profile(code.ring(), code.n(), code.m(), profile, rng), {"basic"});
        wrong += decoding.ok() && decoding.attempts.back().untested && !decoding.codewords.is_zero() ? 1 : 0;
    }
    return wrong;
}

}  // namespace

double wrong_answer_chance(const LinearCode& code) {
    if (code.blocks() > 1) return 0;
    const double counted = std::min(1.0, counted_chance(code));
    if (counted < measurable) return counted;
    const double work = double(code.m() * code.m() * code.n() * code.n()) * code.ring().s();
    const auto trials = std::size_t(std::min(most_trials, most_work / work));
    if (trials < 10) return counted;
    const std::size_t radius = code.radius(), most = std::min(code.m(), code.n());
    Rng rng({code.m(), code.n(), code.k()});
    double worst = 0;
    for (const std::size_t t : std::set{std::size_t{1}, radius, radius + 1, radius + 2, most}) {
        for (const unsigned valuation : std::set{0U, code.ring().r() - 1}) {
            RankProfile profile(code.ring().r());
            profile[valuation] = std::min(t, most);
            worst = std::max(worst, wrong_answers(code, profile, trials, rng));
        }
    }
    return worst >= enough_events ? worst / double(trials) : std::min(counted, (worst + 3) / double(trials));
}

}  // namespace lrpcsim
