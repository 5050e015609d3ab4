#pragma once

#include <array>
#include <cstdint>
#include <vector>

namespace lrpcsim::channel {

// Decides how many tokens one source issues to one sink in a round. Asking only for what the sink lacks wastes
// nothing, but takes a round trip for every mishap. So a round is as long as it can be while, going by recent
// generations, few of its tokens arrive after the sink has accepted.
class RoundSizer {
  public:
    // A sink needs at least `least` tokens, and the plan expects the share `survival` of those that are issued to
    // arrive. `round_trip` is counted in generations, and `sinks` share the rounds.
    RoundSizer(std::size_t least, double survival, double round_trip, std::size_t sinks);

    // `round` counts from 0 in each attempt. `arrived` tokens have come so far, and the sink is known to need `lacks`
    // more, which is at least 1.
    std::size_t round_size(std::size_t round, std::size_t arrived, std::size_t lacks) const;

    // Records that the sink accepted a generation, or found it spoilt, after `arrived` tokens.
    void learn_need(std::size_t arrived);
    // Records that `arrived` of the `issued` tokens of one round on one route reached the sink.
    void learn_survival(bool is_first_round, double issued, double arrived);

  private:
    // First rounds are kept apart from later ones, which are short, so that repair packets do less for them.
    struct RoundKind {
        double allowed_waste;  // tokens
        double survival;
        double variance;  // of the arrivals, for each token issued; bursts make it more than a binomial's
        double issued;    // the tokens on which those two rest
    };

    std::size_t least_;
    std::array<RoundKind, 2> kinds_{};
    std::vector<std::uint16_t> needs_;
    std::size_t oldest_ = 0;
};

}  // namespace lrpcsim::channel
