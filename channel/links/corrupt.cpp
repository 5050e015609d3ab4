// A packet gets a uniform error vector added, with a fixed chance.
#include "channel/links/error_span.hpp"

namespace lrpcsim::channel {
namespace {

class Corrupt final : public LinkModel {
  public:
    explicit Corrupt(const LinkContext& context)
        : span_(context), chance_(context.settings.number("corrupt")), rng_(context.seed) {}

    bool apply(Transit& transit) override {
        return rng_.chance(chance_) && span_.add(span_.draw(span_.width(), rng_), transit.symbols);
    }
    double damage_share() const override { return chance_; }
    Capacity capacity() const override { return {1 - chance_ * span_.exposed_share(), span_.exposed_share() == 1}; }

  private:
    ErrorSpan span_;
    double chance_;
    Rng rng_;
};

std::unique_ptr<LinkModel> make_corrupt(const LinkContext& context) {
    return context.settings.number("corrupt") > 0 ? std::make_unique<Corrupt>(context) : nullptr;
}

}  // namespace

LinkModelType corrupt_model() {
    return {"corrupt", {{"corrupt", LinkKey::Kind::probability}}, make_corrupt, true};
}

}  // namespace lrpcsim::channel
