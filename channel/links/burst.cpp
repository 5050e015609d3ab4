// Gilbert–Elliott loss: a good and a bad state, with a step after each packet.
#include "channel/links/link_model.hpp"

namespace lrpcsim::channel {
namespace {

class Burst final : public LinkModel {
  public:
    explicit Burst(const LinkContext& context)
        : enter_(context.settings.number("burst.enter")),
          leave_(context.settings.number("burst.leave")),
          loss_(context.settings.number("burst.loss", 1)),
          rng_(context.seed),
          bad_(rng_.chance(bad_share())) {}

    bool apply(Transit& transit) override {
        transit.lost |= bad_ && rng_.chance(loss_);
        bad_ = bad_ ? !rng_.chance(leave_) : rng_.chance(enter_);
        return false;
    }
    double loss_share() const override { return bad_share() * loss_; }
    Bursts bursts() const override {
        // Bursts that lose under 0.1% of the packets get no period, so a run need not be long enough to see them.
        return leave_ == 0 ? Bursts{} : Bursts{1 / leave_, loss_share() < 1e-3 ? 0 : 1 / enter_ + 1 / leave_};
    }

  private:
    double bad_share() const { return enter_ / (enter_ + leave_); }

    double enter_;
    double leave_;
    double loss_;
    Rng rng_;
    bool bad_;
};

std::unique_ptr<LinkModel> make_burst(const LinkContext& context) {
    const LinkSettings& settings = context.settings;
    for (const char* key : {"burst.enter", "burst.leave", "burst.loss"}) {
        if (settings.has(key) && !(settings.has("burst.enter") && settings.has("burst.leave"))) {
            throw ParameterError(key, "burst loss needs both chances; write burst = { enter = 0.01, leave = 0.25 }");
        }
    }
    return settings.number("burst.enter") > 0 ? std::make_unique<Burst>(context) : nullptr;
}

}  // namespace

LinkModelType burst_model() {
    constexpr auto probability = LinkKey::Kind::probability;
    return {"burst",
            {{"burst.enter", probability}, {"burst.leave", probability}, {"burst.loss", probability}},
            make_burst,
            true};
}

}  // namespace lrpcsim::channel
