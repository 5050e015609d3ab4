#include "channel/links/gaussian.hpp"

#include <array>
#include <numbers>
#include <utility>

namespace lrpcsim::channel {
namespace {

Element wrapped(const Ring& ring, double value) {
    const auto size = static_cast<std::int64_t>(ring.characteristic());
    return ring.from_integer(std::llround(value) % size + size);
}

class GaussianLink final : public LinkModel {
  public:
    explicit GaussianLink(const LinkContext& context) : gain_(gain_of(context.settings)), channel_(context, gain_) {}

    bool apply(Transit& transit) override {
        GaussianChannel::Heard heard = channel_.hear(std::array{GaussianChannel::Sender{&transit.symbols, gain_}});
        transit.symbols = std::move(heard.symbols);
        return heard.damaged;
    }
    double damage_share() const override { return channel_.packet_error_rate(); }
    double scattered_errors() const override { return channel_.errors_in_a_packet(); }

  private:
    double gain_;
    GaussianChannel channel_;
};

std::unique_ptr<LinkModel> make_gaussian(const LinkContext& context) {
    if (context.settings.has("snr_db")) return std::make_unique<GaussianLink>(context);
    return nullptr;
}

}  // namespace

double gain_of(const LinkSettings& settings) {
    const double gain = settings.number("gain", 1);
    if (std::abs(gain) < 0.5 || std::abs(gain) > 1000) {
        throw ParameterError("gain", "a gain is rounded to the sender's coefficient; use a size from 0.5 to 1000");
    }
    return gain;
}

// The signal power is that of a uniform point of the cell, Q²/12, as with a dither.
GaussianChannel::GaussianChannel(const LinkContext& context, double lone_gain)
    : span_(context),
      divisor_(context.shape.coefficients == 0 ? lone_gain : 1),
      sigma_(double(span_.ring().characteristic()) / std::abs(divisor_) /
             std::sqrt(12 * std::pow(10, context.settings.number("snr_db") / 10))),
      rng_(context.seed) {
    if (span_.ring().s() != 1) {
        throw ParameterError(
            "snr_db", "a compute-and-forward link needs R = Z/p^r, not " + span_.ring().name() + "; set ring.s = 1");
    }
    if (context.settings.number("snr_db") < -100 || context.settings.number("snr_db") > 400) {
        throw ParameterError("snr_db", "the signal-to-noise ratio is out of range; use -100 to 400 dB");
    }
}

// Marsaglia's polar method.
double GaussianChannel::noise() {
    if (const std::optional<double> spare = std::exchange(spare_noise_, std::nullopt)) return *spare;
    for (;;) {
        const double x = 2 * rng_.uniform() - 1;
        const double y = 2 * rng_.uniform() - 1;
        const double square = x * x + y * y;
        if (square >= 1 || square == 0) continue;
        const double scale = sigma_ * std::sqrt(-2 * std::log(square) / square);
        spare_noise_ = y * scale;
        return x * scale;
    }
}

// The integer part of each gain is applied exactly; its fraction acts as noise.
GaussianChannel::Heard GaussianChannel::hear(std::span<const Sender> senders) {
    const Ring& ring = span_.ring();
    const auto size = static_cast<double>(ring.characteristic());
    Matrix sum(ring, 1, span_.first() + span_.width());
    for (const Sender& sender : senders) sum += Matrix(*sender.symbols) *= wrapped(ring, sender.gain / divisor_);
    Matrix error(ring, 1, span_.width());
    for (std::size_t j = 0; j < span_.width(); ++j) {
        double offset = noise();
        for (const Sender& sender : senders) {
            const double fraction = sender.gain / divisor_ - std::round(sender.gain / divisor_);
            if (fraction == 0) continue;
            const double symbol = sender.symbols->at(0, span_.first() + j)[0];
            offset += fraction * (2 * symbol < size ? symbol : symbol - size);
        }
        if (std::abs(offset) >= 0.5) error.set(0, j, wrapped(ring, offset));
    }
    const bool damaged = span_.add(error, sum);
    return {std::move(sum), damaged};
}

// Noise that rounds to a multiple of Q does no harm.
double GaussianChannel::symbol_error_rate() const {
    const auto size = static_cast<double>(span_.ring().characteristic());
    if (sigma_ > 4 * size) return 1 - 1 / size;
    const auto beyond = [&](double distance) { return std::erfc(distance / (sigma_ * std::numbers::sqrt2)); };
    double rate = beyond(0.5);
    for (int j = 1; j <= 64; ++j) rate -= beyond(j * size - 0.5) - beyond(j * size + 0.5);
    return rate;
}

double GaussianChannel::packet_error_rate() const {
    return -std::expm1(double(span_.width()) * std::log1p(-symbol_error_rate()));
}

double GaussianChannel::errors_in_a_packet() const {
    return double(span_.width()) * symbol_error_rate();
}

LinkModelType gaussian_model() {
    return {"gaussian", {{"snr_db", LinkKey::Kind::number}, {"gain", LinkKey::Kind::number}}, make_gaussian};
}

}  // namespace lrpcsim::channel
