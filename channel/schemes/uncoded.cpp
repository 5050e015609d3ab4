// Network coding with no outer code. A sink accepts the first packets that determine the data.
#include "channel/schemes/checksum.hpp"
#include "channel/schemes/scheme.hpp"

namespace lrpcsim::channel {
namespace {

class UncodedCollector final : public Collector {
  public:
    explicit UncodedCollector(const Scheme& scheme)
        : scheme_(scheme), receiver_(scheme.shape().ring, scheme.size(), scheme.shape().payload) {
        verdict_.reason = name(Failure::too_few_packets);
    }

    Progress add(const Packet& packet) override {
        if (spoilt_) return Progress::spoilt;
        receiver_.add(packet.symbols);
        if (!receiver_.is_worth_asking()) return Progress::none;
        verdict_.message = receiver_.verdict().messages;
        spoilt_ = scheme_.has_checksum() && !checksum_holds(verdict_.message);
        verdict_.accepted = !spoilt_;
        verdict_.reason = spoilt_ ? "checksum" : "";
        return spoilt_ ? Progress::spoilt : Progress::accepted;
    }

    Verdict finish() override {
        verdict_.receiver = &receiver_;
        verdict_.side_information = {receiver_.erasures(), receiver_.deviations()};
        return std::move(verdict_);
    }

  private:
    const Scheme& scheme_;
    Receiver receiver_;
    bool spoilt_ = false;
    Verdict verdict_;
};

class UncodedScheme final : public Scheme {
  public:
    explicit UncodedScheme(const SchemeSettings& settings) : Scheme(settings) {}
    std::unique_ptr<Collector> collector(bool /*eager*/) const override {
        return std::make_unique<UncodedCollector>(*this);
    }
};

}  // namespace

std::shared_ptr<const Scheme> make_uncoded(const SchemeSettings& settings) {
    return std::make_shared<UncodedScheme>(settings);
}

}  // namespace lrpcsim::channel
