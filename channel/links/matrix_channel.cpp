#include "channel/links/matrix_channel.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

namespace lrpcsim::channel {
namespace {

// τ_1 … τ_r, the running sums of a profile. The rows of a matrix with that profile span q^(τ_1 + … + τ_r) vectors.
std::vector<std::size_t> shape_of(const Ring& ring, RankProfile profile) {
    profile.resize(ring.r());
    std::partial_sum(profile.begin(), profile.end(), profile.begin());
    return profile;
}

// log2 of the chance that `count` uniform vectors of GF(q)^length are independent.
double log2_independent(const Ring& ring, std::size_t count, std::size_t length) {
    double sum = 0;
    for (std::size_t i = 0; i < count; ++i) sum += std::log1p(-std::exp2(-double(length - i) * ring.residue_bits()));
    return sum / std::numbers::ln2;
}

// The leading term of log2 of the number of matrices over GF(q) of this size and rank.
double leading_bits(const Ring& ring, std::size_t rows, std::size_t columns, std::size_t rank) {
    return double(rank) * double(rows + columns - rank) * ring.residue_bits();
}

// By how much log2 of the number of submodules of this shape exceeds its leading term. It is never negative.
double submodule_excess(const Ring& ring, std::size_t columns, const std::vector<std::size_t>& shape) {
    double bits = 0;
    for (std::size_t before = 0; const std::size_t now : shape) {
        bits +=
            log2_independent(ring, now - before, columns - before) - log2_independent(ring, now - before, now - before);
        before = now;
    }
    return bits;
}

// The chance that a uniform matrix over GF(q) has this rank.
double chance_of_rank(const Ring& ring, std::size_t rows, std::size_t columns, std::size_t rank) {
    return std::exp2(log2_independent(ring, rank, rows) + log2_independent(ring, rank, columns) -
                     log2_independent(ring, rank, rank) -
                     double((rows - rank) * (columns - rank)) * ring.residue_bits());
}

}  // namespace

double log2_matrix_count(const Ring& ring, std::size_t rows, std::size_t columns, const RankProfile& profile) {
    const std::vector<std::size_t> shape = shape_of(ring, profile);
    double bits = submodule_excess(ring, columns, shape) + log2_independent(ring, shape.back(), rows);
    for (const std::size_t tau : shape) bits += leading_bits(ring, rows, columns, tau);
    return bits;
}

// Given its own profile, the error is uniform, so its entropy is at least the mean logarithm of that profile's count.
// Its τ_i is at least the rank mod p of the weights on the first τ_i vectors, and those weights are a uniform matrix.
double rank_error_entropy(const Ring& ring, std::size_t rows, std::size_t columns, const RankProfile& profile) {
    // A rank falls short by d with a chance near q^(−d²), so larger shortfalls are left out.
    constexpr std::size_t largest_shortfall = 8;
    std::vector<std::size_t> shape = shape_of(ring, profile);
    double bits = 0, chance_of_full_shape = 1;
    for (std::size_t& tau : shape) {
        const std::size_t full = std::min(tau, rows);
        for (std::size_t rank = full - std::min(full, largest_shortfall); rank <= full; ++rank)
            bits += chance_of_rank(ring, rows, tau, rank) * leading_bits(ring, rows, columns, rank);
        chance_of_full_shape -= 1 - chance_of_rank(ring, rows, tau, full);
        tau = full;
    }
    return std::max(0.0, bits + log2_independent(ring, shape.back(), rows) +
                             std::max(0.0, chance_of_full_shape) * submodule_excess(ring, columns, shape));
}

}  // namespace lrpcsim::channel
