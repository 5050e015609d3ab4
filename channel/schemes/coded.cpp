// Network coding under an outer rank-metric code: k data packets in a generation of n.
#include "channel/schemes/mixing.hpp"

namespace lrpcsim::channel {
namespace {

class CodedCollector final : public Collector {
  public:
    CodedCollector(Receiver receiver, bool eager, bool checksum)
        : receiver_(std::move(receiver)), eager_(eager), checksum_(checksum) {}

    Progress add(const Packet& packet) override {
        receiver_.add(packet.symbols);
        if (eager_ && receiver_.is_worth_asking()) judge(true);
        return verdict_.accepted ? Progress::accepted : Progress::none;
    }

    Verdict finish() override {
        if (!verdict_.accepted) judge(false);
        verdict_.side_information = {receiver_.erasures(), receiver_.deviations()};
        return std::move(verdict_);
    }

  private:
    void judge(bool more_may_come) {
        Receiver::Verdict found = receiver_.verdict(more_may_come);
        const bool accepted = found.ok() && (!checksum_ || checksum_holds(found.messages));
        const std::string_view reason = accepted ? "" : found.ok() ? "checksum" : name(found.failure);
        verdict_ = {accepted, std::move(found.messages), reason, &receiver_, found.decoder, std::move(found.attempts)};
    }

    Receiver receiver_;
    bool eager_;
    bool checksum_;
    Verdict verdict_;
};

class CodedScheme final : public MixingScheme {
  public:
    explicit CodedScheme(const SchemeSettings& settings) : CodedScheme(settings, settings.make_code()) {}
    CodedScheme(const SchemeSettings& settings, std::shared_ptr<const LinearCode> code)
        : MixingScheme(settings, {code->ring(), code->n(), settings.interleave * code->m()}, code->n(),
                       code->information_set()),
          code_(std::move(code)),
          options_(settings.decoder),
          least_packets_(lrpcsim::least_packets(*code_, options_.evidence_bits)) {
        if (const std::string obstacle = decoder_obstacle(options_.decoder, *code_); !obstacle.empty()) {
            throw ParameterError("decoder", obstacle);
        }
    }

    std::size_t least_packets() const override { return least_packets_; }
    std::shared_ptr<const LinearCode> code() const override { return code_; }
    std::unique_ptr<Collector> collector(bool eager, std::size_t columns) const override {
        return std::make_unique<CodedCollector>(Receiver(*code_, columns / code_->m(), options_), eager,
                                                has_checksum() && columns == shape().payload);
    }
    // Where one sighting of a location may be too little evidence, the joint decoder looks at both halves.
    bool decides_on_first_columns() const override {
        return code_->disguise_bits(1, code_->n() - code_->k(), 1) >= options_.evidence_bits;
    }

  private:
    std::shared_ptr<const LinearCode> code_;
    DecoderOptions options_;
    std::size_t least_packets_;
};

}  // namespace

SchemeType lrpc_scheme() {
    return {.name = "lrpc", .make = make_scheme<CodedScheme>, .code_family = "lrpc"};
}

SchemeType gabidulin_scheme() {
    return {.name = "gabidulin", .make = make_scheme<CodedScheme>, .code_family = "gabidulin"};
}

}  // namespace lrpcsim::channel
