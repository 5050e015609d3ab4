// Network coding under an outer rank-metric code: k data packets in a generation of n.
#include "channel/schemes/checksum.hpp"
#include "channel/schemes/scheme.hpp"
#include "lib/codes/evidence.hpp"

namespace lrpcsim::channel {
namespace {

class CodedScheme final : public Scheme {
  public:
    CodedScheme(const SchemeSettings& settings, std::shared_ptr<const LinearCode> code)
        : Scheme(settings, code->ring(), code->n(), code->information_set()),
          code_(std::move(code)),
          options_(settings.decoder),
          least_packets_(detail::least_free_rank(*code_, options_.evidence_bits)) {
        if (const std::string obstacle = decoder_obstacle(options_.decoder, *code_); !obstacle.empty()) {
            throw ParameterError("decoder", obstacle);
        }
    }

    std::size_t least_packets() const override { return least_packets_; }
    std::shared_ptr<const LinearCode> code() const override { return code_; }
    Matrix encode(Matrix message) const override { return code_->encode(Scheme::encode(std::move(message))); }
    std::unique_ptr<Collector> collector(bool eager) const override;

    Verdict judge(const detail::Reception& reception, bool more_may_come) const {
        DecoderOptions options = options_;
        options.more_may_come = more_may_come;
        Decoding decoding = detail::decode({*code_, reception, options});
        Verdict verdict{false, {}, name(decoding.failure), {}, decoding.decoder, std::move(decoding.attempts)};
        verdict.side_information = {decoding.erasures, decoding.deviations};
        if (!decoding.ok()) return verdict;
        verdict.message = code_->messages_of(decoding.codewords);
        verdict.accepted = !has_checksum() || checksum_holds(verdict.message);
        verdict.reason = verdict.accepted ? "" : "checksum";
        return verdict;
    }

  private:
    std::shared_ptr<const LinearCode> code_;
    DecoderOptions options_;
    std::size_t least_packets_;
};

class CodedCollector final : public Collector {
  public:
    CodedCollector(const CodedScheme& scheme, bool eager)
        : scheme_(scheme),
          packets_(scheme.shape().ring, 0, scheme.shape().symbols()),
          reduced_(packets_),
          next_try_(eager ? scheme.least_packets() : SIZE_MAX) {
        packets_.reserve_rows(eager ? scheme.least_packets() : scheme.size());
    }

    Progress add(const Packet& packet) override {
        packets_.append_rows(packet.symbols);
        if (packets_.rows() < next_try_) return Progress::none;
        reduced_.append_rows(packets_.row_range(rows_reduced_, packets_.rows() - rows_reduced_));
        rows_reduced_ = packets_.rows();
        const detail::Reception reception(std::move(reduced_), scheme_.size());
        const std::size_t missing = scheme_.least_packets() - std::min(scheme_.least_packets(), reception.free_rank());
        next_try_ = packets_.rows() + missing;
        // Packets that say nothing new cannot turn a failure into a success.
        if (missing == 0 && reception.information() > information_tried_) {
            information_tried_ = reception.information();
            verdict_ = scheme_.judge(reception, true);
            if (verdict_.accepted) return Progress::accepted;
        }
        reduced_ = side_by_side(reception.coefficients(), reception.payload());
        return Progress::none;
    }

    Verdict finish() override {
        if (!verdict_.accepted) verdict_ = scheme_.judge(detail::Reception(packets_, scheme_.size()), false);
        verdict_.packets = std::move(packets_);
        return std::move(verdict_);
    }

  private:
    const CodedScheme& scheme_;
    Matrix packets_;
    Matrix reduced_;  // spans the first rows_reduced_ packets
    std::size_t rows_reduced_ = 0;
    std::size_t next_try_;
    std::size_t information_tried_ = 0;
    Verdict verdict_;
};

std::unique_ptr<Collector> CodedScheme::collector(bool eager) const {
    return std::make_unique<CodedCollector>(*this, eager);
}

}  // namespace

std::shared_ptr<const Scheme> make_lrpc(const SchemeSettings& settings) {
    return std::make_shared<CodedScheme>(settings, settings.code_of("lrpc"));
}

std::shared_ptr<const Scheme> make_gabidulin(const SchemeSettings& settings) {
    return std::make_shared<CodedScheme>(settings, settings.code_of("gabidulin"));
}

}  // namespace lrpcsim::channel
