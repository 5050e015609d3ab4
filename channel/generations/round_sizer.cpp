#include "channel/generations/round_sizer.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace lrpcsim::channel {
namespace {

// How far back the estimates of a sink's need and of the tokens' survival look.
constexpr std::size_t generations_remembered = 64;
// The shares of a generation that a first and a later round may waste. Smaller shares only add rounds, and larger ones
// lower the goodput. The sinks divide `later_waste`, because a later round lasts as long as its longest part. It also
// shrinks with the round trip (in generations), which makes another round cheaper, but only down to `least_round_trip`,
// because a round always costs some waiting.
constexpr double first_waste = 1.0 / 64, later_waste = 1.0 / 16, least_round_trip = 0.375;
// The least size of a round grows by a token every so many rounds, so that one-token rounds cannot go on for long.
constexpr std::size_t rounds_to_grow = 4;
// After an outage, no round is more than this many times as long as it would be without losses.
constexpr double most_lengthening = 16;

// The mean of max(X, 0) for a normal X.
double mean_excess(double mean, double variance) {
    if (mean * mean >= 16 * variance) return std::max(0.0, mean);
    const double deviation = std::sqrt(variance), z = mean / deviation / std::numbers::sqrt2;
    return mean * std::erfc(-z) / 2 + deviation * std::exp(-z * z) / std::sqrt(2 * std::numbers::pi);
}

}  // namespace

RoundSizer::RoundSizer(std::size_t least, double survival, double round_trip, std::size_t sinks) : least_(least) {
    kinds_.fill({first_waste * double(least), survival, survival * (1 - survival), double(least)});
    const double shares = double(std::max<std::size_t>(2, sinks));
    kinds_[1].allowed_waste = later_waste / shares * double(least) * std::clamp(round_trip, least_round_trip, 1.0);
}

std::size_t RoundSizer::round_size(std::size_t round, std::size_t arrived, std::size_t lacks) const {
    // Takes the recent generations that needed at least arrived + lacks tokens, and their needs beyond `arrived`.
    double count = 0, sum = 0, squares = 0;
    for (const std::size_t need : needs_) {
        const double more = need >= arrived + lacks ? double(need - arrived) : 0;
        count += more > 0 ? 1 : 0;
        sum += more;
        squares += more * more;
    }
    // If no recent generation needed so many, rounds grow by half, so that a hopeless link takes few rounds.
    const double mean = count > 0 ? sum / count : double(std::max(lacks, (arrived - std::min(arrived, least_)) / 2));
    const double variance = count > 0 ? std::max(0.0, squares / count - mean * mean) : 0;
    const auto survival_in = [](const RoundKind& kind) { return std::clamp(kind.survival, 1 / most_lengthening, 1.0); };
    const RoundKind& kind = kinds_.at(round > 0 ? 1 : 0);
    const double survival = survival_in(kind);
    const auto wastes = [&](std::size_t size) {
        const double arriving = double(size) * survival,
                     spread = variance + double(size) * std::max(kind.variance, survival * (1 - survival));
        const double excess = mean_excess(arriving - mean, spread);
        if (excess <= kind.allowed_waste) return false;
        // Even so, the last token pays if it is of more use than one in a later round would be.
        const double use = survival - excess + mean_excess(arriving - survival - mean, spread);
        return use <= std::max(survival_in(kinds_[1]), survival / 2);
    };
    std::size_t size = std::max(lacks, round / rounds_to_grow), step = 1;
    for (; !wastes(size + step); step *= 2) size += step;
    for (step /= 2; step > 0; step /= 2) size += wastes(size + step) ? 0 : step;
    return size;
}

void RoundSizer::learn_need(std::size_t arrived) {
    if (needs_.size() < generations_remembered) needs_.emplace_back();
    needs_[oldest_++ % generations_remembered] = std::uint16_t(arrived);
}

void RoundSizer::learn_survival(bool is_first_round, double issued, double arrived) {
    RoundKind& kind = kinds_.at(is_first_round ? 0 : 1);
    kind.issued = std::min(kind.issued, double(generations_remembered * least_)) + issued;
    const double surprise = arrived - kind.survival * issued;
    kind.variance += (surprise * surprise - kind.variance * issued) / kind.issued;
    kind.survival += surprise / kind.issued;
}

}  // namespace lrpcsim::channel
