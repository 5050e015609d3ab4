// Each packet is delayed by a further uniform time in [0, jitter], so packets can overtake each other.
#include "channel/links/link_model.hpp"

namespace lrpcsim::channel {
namespace {

class Jitter final : public LinkModel {
  public:
    explicit Jitter(const LinkContext& context)
        : longest_(from_seconds(context.settings.number("jitter"))), rng_(context.seed) {}

    bool apply(Transit& transit) override {
        transit.extra_delay += static_cast<Time>(rng_.below(longest_ + 1));
        return false;
    }
    Time longest_extra_delay() const override { return longest_; }

  private:
    Time longest_;
    Rng rng_;
};

std::unique_ptr<LinkModel> make_jitter(const LinkContext& context) {
    return context.settings.number("jitter") > 0 ? std::make_unique<Jitter>(context) : nullptr;
}

}  // namespace

LinkModelType jitter_model() {
    return {"jitter", {{"jitter", LinkKey::Kind::duration}}, make_jitter, true};
}

}  // namespace lrpcsim::channel
