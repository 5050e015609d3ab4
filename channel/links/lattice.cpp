// The model of a radio's receive link. The simulator's Radio adds up the transmitters and the noise, because the choice
// of combinations may involve several listeners. This model only gives the planner the link's long-run figures.
#include "channel/links/lattice.hpp"

#include <algorithm>
#include <utility>

#include "channel/lattice/listener_tasks.hpp"
#include "channel/lattice/noise.hpp"
#include "channel/links/error_span.hpp"

namespace lrpcsim::channel {
namespace {

constexpr std::size_t fading_draws = 256;

// Calls visit(combination, weight) over the fading. "air.gains" has the listener's gains, and then those of the
// others that may make a team with it.
template <class Visit>
void for_each_reception(const LinkContext& context, const Lattice& lattice, const Visit& visit) {
    const std::vector<double> mean_gains = context.settings.list("air.gains");
    const auto transmitters = std::size_t(context.settings.number("air.transmitters"));
    std::vector<ListenerTask> team;
    while (team.size() < mean_gains.size() / transmitters)
        team.push_back({team.size(), std::vector<bool>(transmitters, mean_gains.size() == transmitters), 0});
    const bool fades = context.air->fades;
    const std::size_t draws =
        fades ? std::max<std::size_t>(16, fading_draws / team.size() / std::max<std::size_t>(1, team.size() - 2)) : 1;
    Rng rng(1);
    std::vector<Gains> gains(team.size(), Gains(transmitters));
    for (std::size_t draw = 0; draw < draws; ++draw) {
        for (std::size_t i = 0; i < mean_gains.size(); ++i)
            gains[i / transmitters][i % transmitters] = mean_gains[i] * (fades ? fading(lattice, rng) : 1.0);
        // One transmitter's fading is covered evenly.
        if (fades && transmitters == 1)
            gains[0][0] = mean_gains[0] * std::sqrt(-std::log((double(draw) + 0.5) / double(draws)));
        // This link's own listener goes last in the team, so that it loses ties.
        std::swap(gains.front(), gains.back());
        visit(choose_combinations(lattice, team, gains).back().value_or(Combination{{}, 0, 1}), 1 / double(draws));
    }
}

class LatticeReceiver final : public LinkModel {
  public:
    explicit LatticeReceiver(const LinkContext& context) {
        const Lattice lattice(context.air->lattice, context.shape.ring);
        const std::size_t elements = ErrorSpan(context).width();
        for_each_reception(context, lattice, [&](const Combination& combination, double weight) {
            const double errors = expected_errors(lattice, combination.noise, elements);
            const double chance = context.shape.chance_of_damage(errors);
            if (chance > context.drop_above) {
                dropped_ += weight;
                return;
            }
            damaged_ -= weight * std::expm1(-errors);
            unrepaired_ += weight * chance;
            scattered_ += weight * errors;
        });
        double strength = 1;
        const std::vector<double> gains = context.settings.list("air.gains");
        for (std::size_t i = 0; double(i) < context.settings.number("air.transmitters"); ++i)
            strength += gains[i] * gains[i];
        shannon_share_ = std::min(1.0, std::log2(strength) / 2 / std::log2(double(lattice.ring().characteristic())));
    }

    bool apply(Transit& /*transit*/) override { return false; }

    double loss_share() const override { return std::min(1.0, dropped_); }
    double damage_share() const override { return share_of_kept(damaged_); }
    double unrepaired_share(const InnerLayout& /*inner*/) const override { return share_of_kept(unrepaired_); }
    double scattered_errors() const override { return scattered_; }
    Capacity capacity() const override { return {shannon_share_, false, false}; }

  private:
    double share_of_kept(double share) const { return dropped_ < 1 ? std::min(1.0, share / (1 - dropped_)) : 0; }

    double dropped_ = 0;
    double unrepaired_ = 0;
    double damaged_ = 0;
    double scattered_ = 0;
    double shannon_share_;
};

std::unique_ptr<LinkModel> make_lattice(const LinkContext& context) {
    return context.settings.has("air.gains") ? std::make_unique<LatticeReceiver>(context) : nullptr;
}

}  // namespace

double computation_rate(const LinkContext& context) {
    double rate = 0;
    for_each_reception(context, Lattice(context.air->lattice, context.shape.ring),
                       [&](const Combination& combination, double weight) { rate += weight * combination.rate(); });
    return rate;
}

LinkModelType lattice_model() {
    return {"lattice", {{"air", LinkKey::Kind::flag}}, make_lattice};
}

}  // namespace lrpcsim::channel
