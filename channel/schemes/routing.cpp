// Plain packets down a tree. A sink keeps the first copy of each that passes its checksum, if there is one.
#include "channel/schemes/checksum.hpp"
#include "channel/schemes/scheme.hpp"

namespace lrpcsim::channel {
namespace {

class RoutingCollector final : public Collector {
  public:
    explicit RoutingCollector(const Scheme& scheme)
        : scheme_(scheme),
          message_(scheme.shape().ring, scheme.size(), scheme.shape().payload),
          slots_(scheme.size(), Slot::missing),
          missing_(scheme.size()) {}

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
        const Matrix all = side_by_side(Matrix::identity(message_.ring(), message_.rows()), message_);
        verdict.packets = all.row_range(0, 0);
        verdict.packets.reserve_rows(slots_.size());
        for (std::size_t i = 0; i < slots_.size(); ++i) {
            if (slots_[i] == Slot::held) verdict.packets.append_rows(all.row(i));
            if (slots_[i] == Slot::missing) verdict.reason = name(Failure::too_few_packets);
            if (slots_[i] == Slot::spoilt && verdict.reason.empty()) verdict.reason = "checksum";
        }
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
};

class RoutingScheme final : public Scheme {
  public:
    explicit RoutingScheme(const SchemeSettings& settings) : Scheme(settings) {}

    bool mixes() const override { return false; }
    Matrix encode(Matrix message) const override {
        for (std::size_t i = 0; i < message.rows() && has_checksum(); ++i)
            message.paste(i, 0, Scheme::encode(message.row(i)));
        return message;
    }
    std::unique_ptr<Collector> collector(bool /*eager*/) const override {
        return std::make_unique<RoutingCollector>(*this);
    }
};

}  // namespace

std::shared_ptr<const Scheme> make_routing(const SchemeSettings& settings) {
    return std::make_shared<RoutingScheme>(settings);
}

}  // namespace lrpcsim::channel
