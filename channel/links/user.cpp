// One of the network's user_links, which `model` numbers from 1.
#include "channel/links/link_model.hpp"

namespace lrpcsim::channel {
namespace {

class User final : public LinkModel {
  public:
    User(const UserLink& link, const LinkContext& context) : link_(link), shape_(context.shape), seed_(context.seed) {}

    bool apply(Transit& transit) override {
        // Planning makes links that never send.
        if (!transmit_) transmit_ = link_.start(shape_.ring, shape_.coefficients, seed_);
        const Matrix before = transit.packet.symbols;
        if (!transmit_(transit.packet.symbols, transit.departure)) transit.lost = true;
        return transit.packet.symbols != before;
    }
    double loss_share() const override { return link_.loss; }
    double damage_share() const override { return link_.damage; }
    // Its figures are only claims, so the bound does not count on them.
    Capacity capacity() const override { return {.must_lose = false}; }

  private:
    UserLink link_;
    PacketShape shape_;
    std::uint64_t seed_;
    UserLink::Transmit transmit_;
};

std::unique_ptr<LinkModel> make(const LinkContext& context) {
    const auto number = std::size_t(context.settings.number("model"));
    return number > 0 ? std::make_unique<User>(context.user_links[number - 1], context) : nullptr;
}

}  // namespace

LinkModelType user_model() {
    return {"user", {{"model", LinkKey::Kind::count}}, make};
}

}  // namespace lrpcsim::channel
