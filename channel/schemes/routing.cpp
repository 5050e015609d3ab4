// Plain packets down a tree. A sink keeps the first copy of each that passes its checksum, if there is one.
#include "channel/session/checksum.hpp"
#include "channel/session/scheme.hpp"

namespace lrpcsim::channel {
namespace {

class RoutingCollector final : public Collector {
  public:
    explicit RoutingCollector(const Scheme& scheme)
        : scheme_(scheme),
          message_(scheme.shape().ring, scheme.size(), scheme.shape().payload),
          slots_(scheme.size(), Slot::missing),
          missing_(scheme.size()),
          held_(message_.ring(), scheme.size(), message_.columns()) {}

    Progress add(const Packet& packet) override {
        Slot& slot = slots_.at(packet.header.slot);
        if (slot == Slot::held) return Progress::slot;
        if (scheme_.has_checksum() && !checksum_holds(packet.symbols)) {
            slot = Slot::spoilt;
            return Progress::none;
        }
        slot = Slot::held;
        message_.paste(packet.header.slot, 0, packet.symbols);
        return --missing_ == 0 ? Progress::accepted : Progress::slot;
    }

    Verdict finish() override {
        Verdict verdict{missing_ == 0};
        Matrix packet(message_.ring(), 1, slots_.size() + message_.columns());
        for (std::size_t i = 0; i < slots_.size(); ++i) {
            if (slots_[i] == Slot::held) {
                packet.set(0, i, {1});
                packet.paste(0, slots_.size(), message_.row(i));
                held_.add(packet);
                packet.set(0, i, {});
            }
            if (slots_[i] == Slot::missing) verdict.reason = name(Failure::too_few_packets);
            if (slots_[i] == Slot::spoilt && verdict.reason.empty()) verdict.reason = "checksum";
        }
        verdict.receiver = &held_;
        verdict.side_information = {missing_, 0};
        verdict.message = std::move(message_);
        return verdict;
    }

  private:
    enum class Slot { missing, spoilt, held };

    const Scheme& scheme_;
    Matrix message_;
    std::vector<Slot> slots_;
    std::size_t missing_;
    Receiver held_;  // the same packets as if they had coefficients, for scoring
};

class RoutingScheme final : public Scheme {
  public:
    explicit RoutingScheme(const SchemeSettings& settings) : Scheme(settings) {}

    bool mixes() const override { return false; }
    Matrix seal(Matrix message) const override {
        for (std::size_t i = 0; i < message.rows() && has_checksum(); ++i)
            message.paste(i, 0, Scheme::seal(message.row(i)));
        return message;
    }
    std::unique_ptr<Collector> collector(bool /*eager*/, std::size_t /*columns*/) const override {
        return std::make_unique<RoutingCollector>(*this);
    }
};

}  // namespace

std::shared_ptr<const Scheme> make_routing(const SchemeSettings& settings) {
    return std::make_shared<RoutingScheme>(settings);
}

}  // namespace lrpcsim::channel
