// Network coding with no outer code. A sink accepts the first packets that determine the data.
#include "channel/schemes/checksum.hpp"
#include "channel/schemes/scheme.hpp"
#include "lib/codes/reception.hpp"

namespace lrpcsim::channel {
namespace {

class UncodedCollector final : public Collector {
  public:
    explicit UncodedCollector(const Scheme& scheme) : scheme_(scheme), next_try_(scheme.size()) {
        verdict_.reason = name(Failure::too_few_packets);
        verdict_.packets = Matrix(scheme.shape().ring, 0, scheme.shape().symbols());
        verdict_.packets.reserve_rows(scheme.size());
    }

    Progress add(const Packet& packet) override {
        if (spoilt_) return Progress::spoilt;
        Matrix& packets = verdict_.packets;
        packets.append_rows(packet.symbols);
        if (packets.rows() < next_try_) return Progress::none;
        const std::size_t n = scheme_.size();
        next_try_ = packets.rows() + n - free_rank(packets.column_range(0, n));
        if (packets.rows() < next_try_) return Progress::none;

        const detail::Reception reception(packets, n);
        verdict_.message = reception.word();
        verdict_.side_information = {0, reception.deviations().rows()};
        spoilt_ = scheme_.has_checksum() && !checksum_holds(verdict_.message);
        verdict_.accepted = !spoilt_;
        verdict_.reason = spoilt_ ? "checksum" : "";
        return spoilt_ ? Progress::spoilt : Progress::accepted;
    }

    Verdict finish() override { return std::move(verdict_); }

  private:
    const Scheme& scheme_;
    std::size_t next_try_;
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
