// Network coding with no outer code. A sink accepts the first packets that determine the data.
#include "channel/schemes/mixing.hpp"
#include "channel/schemes/solved_rows.hpp"

namespace lrpcsim::channel {
namespace {

class UncodedCollector final : public Collector {
  public:
    UncodedCollector(const Scheme& scheme, std::size_t columns)
        : size_(scheme.size()),
          checksums_(scheme.has_checksum() && columns == scheme.shape().payload ? scheme.sources() : 0),
          receiver_(scheme.shape().ring, scheme.size(), columns) {
        verdict_.reason = name(Failure::too_few_packets);
    }

    Progress add(const Matrix& symbols, std::size_t /*row*/) override {
        if (spoilt_) return Progress::still_spoilt;
        receiver_.add(symbols);
        if (!receiver_.is_worth_asking()) return Progress::none;
        verdict_.message = receiver_.verdict().messages;
        spoilt_ = checksums_ > 0 && !checksum_holds(verdict_.message, checksums_);
        verdict_.accepted = !spoilt_;
        verdict_.reason = spoilt_ ? "checksum" : "";
        return spoilt_ ? Progress::spoilt : Progress::accepted;
    }

    std::vector<DataPacket> take_usable_packets() override { return solved_.take(receiver_, size_); }

    Verdict finish() override {
        verdict_.receiver = &receiver_;
        verdict_.side_information = {receiver_.erasures(), receiver_.deviations()};
        return std::move(verdict_);
    }

  private:
    std::size_t size_, checksums_;
    Receiver receiver_;
    SolvedRows solved_;
    bool spoilt_ = false;
    Verdict verdict_;
};

class UncodedScheme final : public MixingScheme {
  public:
    explicit UncodedScheme(const SchemeSettings& settings)
        : MixingScheme(settings, shape_for(settings, settings.generation_size), settings.generation_size) {}
    std::unique_ptr<Collector> collector(bool /*eager*/, std::size_t columns) const override {
        return std::make_unique<UncodedCollector>(*this, columns);
    }
    bool hands_on_early() const override { return !has_checksum(); }
    bool decides_on_first_columns() const override { return true; }
};

}  // namespace

SchemeType uncoded_scheme() {
    return {.name = "uncoded", .make = make_scheme<UncodedScheme>};
}

}  // namespace lrpcsim::channel
