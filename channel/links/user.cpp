// The network's user_links, which `model` numbers from 1. A radio's listener has one for each transmitter's link.
#include "channel/links/link_model.hpp"

namespace lrpcsim::channel {
namespace {

class User final : public LinkModel {
  public:
    explicit User(const LinkContext& context) : shape_(context.shape), seed_(context.seed) {
        for (const double number : context.settings.list("model")) {
            const UserLink& link = links_.emplace_back(context.user_links[std::size_t(number) - 1]);
            changes_ = changes_ || !link.is_stationary;
            loss_ += (1 - loss_) * link.loss;
            damage_ += (1 - damage_) * link.damage;
        }
    }

    bool apply(Transit& transit) override {
        // The user's models start on first use, because the planner makes links that never send.
        for (std::size_t i = started_.size(); i < links_.size(); ++i)
            started_.push_back(links_[i].start(shape_.ring, shape_.coefficients, Rng::derive({seed_, i})));
        const Matrix before = transit.symbols;
        for (const UserLink::Transmit& transmit : started_)
            transit.lost |= !transmit(transit.symbols, transit.departure);
        return transit.symbols != before;
    }
    double loss_share() const override { return loss_; }
    double damage_share() const override { return damage_; }
    Time first_change() const override { return changes_ ? 0 : never; }
    // Its figures are only claims, so the bound does not count on them.
    Capacity capacity() const override { return {.must_lose = false}; }

  private:
    std::vector<UserLink> links_;
    PacketShape shape_;
    std::uint64_t seed_;
    double loss_ = 0, damage_ = 0;
    bool changes_ = false;
    std::vector<UserLink::Transmit> started_;
};

std::unique_ptr<LinkModel> make_user(const LinkContext& context) {
    return context.settings.has("model") ? std::make_unique<User>(context) : nullptr;
}

}  // namespace

LinkModelType user_model() {
    return {"user", {{"model", LinkKey::Kind::count}}, make_user};
}

}  // namespace lrpcsim::channel
