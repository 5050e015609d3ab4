#include "channel/session/opening.hpp"

#include <algorithm>

#include "lrpcsim/linear_algebra.hpp"
#include "lrpcsim/receiver.hpp"

namespace lrpcsim::channel {
namespace {

// With q = 2, about three in ten will do.
constexpr std::size_t most_tries = 128;
constexpr std::size_t tries_with_plain_data = 24;

Matrix data_first(const LinearCode& code) {
    std::vector<std::size_t> order = code.information_set();
    for (std::size_t row = 0; row < code.n(); ++row) {
        if (!std::ranges::binary_search(code.information_set(), row)) order.push_back(row);
    }
    Matrix permutation(code.ring(), code.n(), code.n());
    for (std::size_t i = 0; i < order.size(); ++i) permutation.set(i, order[i], {1});
    return permutation;
}

}  // namespace

Matrix opening_for(const LinearCode& code, double evidence_bits) {
    const std::size_t n = code.n(), k = code.k(), least = std::min(n, least_packets(code, evidence_bits));
    Rng rng({n, k});
    const Matrix plain = data_first(code), message = Matrix::random(code.ring(), k, code.m(), rng);
    const auto suffices = [&](const Matrix& opening) {
        const Matrix first = opening.row_range(0, least), packets = side_by_side(first, code.combine(first, message));
        Receiver receiver(code, 1, {"auto", evidence_bits});
        receiver.add(packets.row_range(0, k));
        if (receiver.unchecked_messages().rows() == 0) return false;
        receiver.add(packets.row_range(k, least - k));
        return receiver.verdict().ok();
    };
    Matrix chosen = plain;
    // Each parity row that is mixed in must be encoded, so few are tried first. Some codes need data rows too.
    for (std::size_t tried = 0; least < n && !suffices(chosen); ++tried) {
        chosen = plain;
        if (tried == most_tries) break;
        const std::size_t first = tried < tries_with_plain_data ? k : k - std::min(k, tried / 12);
        const std::size_t mixed = std::min(n, least + 1 + tried / 2) - first;
        chosen.paste(first, 0,
                     random_with_profile(code.ring(), mixed, mixed, {mixed}, rng) * plain.row_range(first, mixed));
    }
    return chosen == Matrix::identity(code.ring(), n) ? Matrix() : chosen;
}

}  // namespace lrpcsim::channel
