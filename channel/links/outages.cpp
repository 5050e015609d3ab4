// A packet that leaves during one of the intervals [start, end) is lost.
#include "channel/links/link_model.hpp"

namespace lrpcsim::channel {
namespace {

class Outages final : public LinkModel {
  public:
    explicit Outages(const LinkContext& context) {
        for (const double seconds : context.settings.list("outages")) bounds_.push_back(from_seconds(seconds));
    }

    bool apply(Transit& transit) override {
        for (std::size_t i = 0; i < bounds_.size(); i += 2) {
            transit.lost |= bounds_[i] <= transit.departure && transit.departure < bounds_[i + 1];
        }
        return false;
    }
    Time first_change() const override {
        Time first = never;
        for (const Time bound : bounds_) first = bound > 0 ? std::min(first, bound) : first;
        return first;
    }

  private:
    std::vector<Time> bounds_;
};

std::unique_ptr<LinkModel> make_outages(const LinkContext& context) {
    return context.settings.has("outages") ? std::make_unique<Outages>(context) : nullptr;
}

}  // namespace

LinkModelType outages_model() {
    return {"outages", {{"outages", LinkKey::Kind::intervals}}, make_outages, true};
}

}  // namespace lrpcsim::channel
