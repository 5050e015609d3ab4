// Each packet is lost with the same chance, independently.
#include "channel/links/link_model.hpp"

namespace lrpcsim::channel {
namespace {

class Loss final : public LinkModel {
  public:
    explicit Loss(const LinkContext& context) : chance_(context.settings.number("loss")), rng_(context.seed) {}

    bool apply(Transit& transit) override {
        transit.lost |= rng_.chance(chance_);
        return false;
    }
    double loss_share() const override { return chance_; }

  private:
    double chance_;
    Rng rng_;
};

std::unique_ptr<LinkModel> make_loss(const LinkContext& context) {
    return context.settings.number("loss") > 0 ? std::make_unique<Loss>(context) : nullptr;
}

}  // namespace

LinkModelType loss_model() {
    return {"loss", {{"loss", LinkKey::Kind::probability}}, make_loss, true};
}

}  // namespace lrpcsim::channel
