// Each packet is lost or not as the next entry of a record says.
#include "channel/links/link_model.hpp"

namespace lrpcsim::channel {
namespace {

class RecordedLoss final : public LinkModel {
  public:
    explicit RecordedLoss(std::shared_ptr<const LossPattern> pattern) : pattern_(std::move(pattern)) {}

    bool apply(Transit& transit) override {
        transit.lost |= pattern_->loses(sent_++);
        return false;
    }
    double loss_share() const override { return pattern_->loss_share(); }
    // Independent losses come in runs of 1/(1 − loss), and only clearly longer ones are bursts. The period makes a
    // steady run see the whole record, whose parts may differ.
    Bursts bursts() const override {
        const bool is_bursty = pattern_->mean_run() * (1 - loss_share()) > 1.2;
        return {is_bursty ? pattern_->mean_run() : 0, double(pattern_->size()) / Bursts::fewest_periods};
    }

  private:
    std::shared_ptr<const LossPattern> pattern_;
    std::size_t sent_ = 0;
};

std::unique_ptr<LinkModel> make_loss_pattern(const LinkContext& context) {
    const std::shared_ptr<const LossPattern>& pattern = context.settings.loss_pattern;
    return pattern && pattern->loss_share() > 0 ? std::make_unique<RecordedLoss>(pattern) : nullptr;
}

}  // namespace

LinkModelType loss_pattern_model() {
    return {"loss_pattern", {{"loss_pattern", LinkKey::Kind::file}}, make_loss_pattern, true};
}

}  // namespace lrpcsim::channel
