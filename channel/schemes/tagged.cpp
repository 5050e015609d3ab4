// Mixing with a linear tag. A packet x of coefficients and payload carries x·K, for a uniform K that faults do not
// know. Mixing keeps that relation, so a packet's residual, x·K less its tag, depends on its error alone.
#include <cmath>

#include "channel/schemes/mixing.hpp"
#include "channel/schemes/solved_rows.hpp"
#include "lrpcsim/linear_algebra.hpp"

namespace lrpcsim::channel {
namespace {

constexpr std::string_view short_tag = "short_tag";
// Once the tag is used up, this many useless packets in a row mean that a relay mixes the damage into all.
constexpr std::size_t patience = 12;

// The elements of a tag that must be left over. An error may be a multiple of p^(r−1), so each is worth log2 q bits.
std::size_t evidence_elements(const SchemeSettings& settings) {
    const double bits = shape_for(settings, 0).ring.residue_bits();
    return std::max<std::size_t>(1, std::size_t(std::ceil(settings.decoder.evidence_bits / bits - 1e-9)));
}

std::uint64_t bytes_of(const SchemeSettings& settings, std::size_t elements) {
    return std::uint64_t(std::ceil(double(elements) * shape_for(settings, 0).ring.element_bits() / 8));
}

std::size_t tag_elements(const SchemeSettings& settings) {
    const std::uint64_t bytes = settings.number("traffic.tag_bytes");
    const auto elements = std::size_t(8 * double(bytes) / shape_for(settings, 0).ring.element_bits() + 1e-9);
    if (elements >= evidence_elements(settings)) return elements;
    throw ParameterError("tag_bytes", "a tag of " + std::to_string(bytes) + " bytes cannot give " +
                                          std::to_string(std::lround(settings.decoder.evidence_bits)) +
                                          " bits of evidence over " + shape_for(settings, 0).ring.name() + "; use " +
                                          std::to_string(bytes_of(settings, evidence_elements(settings))) +
                                          " or more, or lower code.evidence_bits");
}

PacketShape tagged_shape(const SchemeSettings& settings) {
    PacketShape shape = shape_for(settings, settings.generation_size);
    shape.payload += tag_elements(settings);
    return shape;
}

class Tagged final : public MixingScheme {
  public:
    explicit Tagged(const SchemeSettings& settings)
        : MixingScheme(settings, tagged_shape(settings), settings.generation_size),
          at_relays_(settings.word("traffic.verify") == "relays"),
          has_shared_key_(settings.number("traffic.shared_key") != 0),
          most_errors_(tag_elements(settings) - evidence_elements(settings)) {
        Rng rng({size(), payload()});
        key_ = Matrix::random(shape().ring, size() + payload(), tag_elements(settings), rng);
        key_.append_rows(-Matrix::identity(key_.ring(), key_.columns()));
    }

    Tolerance own_tolerance() const override { return {size(), double(most_errors_), 1, at_relays_}; }
    bool hands_on_early() const override { return !has_checksum(); }
    bool admits(const Matrix& symbols) const override { return !at_relays_ || residual(symbols).is_zero(); }
    std::unique_ptr<Collector> collector(bool eager, std::size_t columns) const override;

    Matrix seal(Matrix message) const override {
        const Ring& ring = message.ring();
        message =
            side_by_side(MixingScheme::seal(message.column_range(0, payload())), Matrix(ring, size(), key_.columns()));
        message.paste(0, payload(), residual(side_by_side(Matrix::identity(ring, size()), message)));
        return message;
    }

    Matrix public_packet_error(const Matrix& payload_error) const override {
        Matrix error = MixingScheme::public_packet_error(payload_error);
        if (!has_shared_key_) error.paste(0, size() + payload(), residual(error));
        return error;
    }

    Matrix residual(const Matrix& packets) const {
        return packets.columns() == key_.rows() ? packets * key_ : packets.column_range(0, key_.rows()) * key_;
    }
    bool verifies_at_relays() const { return at_relays_; }
    // The rank that the residuals may have, if the rest of the tag is to be evidence enough.
    std::size_t most_errors() const { return most_errors_; }

  private:
    bool at_relays_, has_shared_key_;
    std::size_t most_errors_;
    Matrix key_;  // K above −I
};

// Solves from the combinations of its packets whose residual is zero.
class TagCollector final : public Collector {
  public:
    explicit TagCollector(const Tagged& scheme)
        : scheme_(scheme),
          received_(scheme.shape().ring, scheme.size(), scheme.shape().payload),
          residuals_(scheme.residual(received_.packets())),
          next_try_(scheme.size()) {
        verdict_.reason = name(Failure::too_few_packets);
    }

    Progress add(const Matrix& symbols, std::size_t /*row*/) override {
        if (spoilt_) return Progress::still_spoilt;
        received_.add(symbols);
        if (!keep(scheme_.residual(symbols))) {
            if (scheme_.verifies_at_relays()) return Progress::none;
            verdict_.reason = short_tag;
            spoilt_ = ++dropped_in_a_row_ == patience;
            return spoilt_ ? Progress::spoilt : Progress::none;
        }
        dropped_in_a_row_ = 0;
        kept_.push_back(received_.packets().rows() - 1);
        return kept_.size() < next_try_ ? Progress::none : solve();
    }

    std::size_t lacks() const override {
        return received_.packets().rows() < scheme_.least_packets() ? 0 : next_try_ - std::min(next_try_, kept_.size());
    }

    // A packet that passes its tag is vouched for, whatever becomes of the others.
    std::vector<DataPacket> take_usable_packets() override {
        if (!passed_) passed_.emplace(scheme_.shape().ring, scheme_.size(), scheme_.shape().payload);
        for (; looked_at_ < kept_.size(); ++looked_at_) {
            if (residuals_.row(looked_at_).is_zero()) passed_->add(received_.packets().row(kept_[looked_at_]));
        }
        return solved_.take(*passed_, scheme_.size());
    }

    Verdict finish() override {
        verdict_.receiver = &received_;
        verdict_.side_information = {received_.erasures(), received_.deviations()};
        return std::move(verdict_);
    }

  private:
    // A packet whose error the tag has no room for is dropped.
    bool keep(const Matrix& residual) {
        residuals_.append_rows(residual);
        if (residual.is_zero() || (scheme_.most_errors() > 0 && rank(residuals_) <= scheme_.most_errors())) return true;
        residuals_.resize_rows(residuals_.rows() - 1);
        return false;
    }

    Progress solve() {
        const Matrix& packets = received_.packets();
        const std::size_t n = scheme_.size();
        const Matrix kernel = left_kernel(residuals_);
        Matrix clean(packets.ring(), kernel.rows(), packets.rows());
        for (std::size_t i = 0; i < kept_.size(); ++i) clean.paste(0, kept_[i], kernel.column_range(i, 1));
        const Matrix coefficients = clean * packets.column_range(0, n);
        next_try_ = kept_.size() + n - free_rank(coefficients);
        if (next_try_ > kept_.size()) return Progress::none;

        const Matrix unmixing =
            lrpcsim::solve(coefficients.transposed(), Matrix::identity(packets.ring(), n)).particular.transposed();
        verdict_.message = unmixing * clean * packets.column_range(n, packets.columns() - n);
        spoilt_ = scheme_.has_checksum() &&
                  !checksum_holds(verdict_.message.column_range(0, scheme_.payload()), scheme_.sources());
        verdict_.accepted = !spoilt_;
        verdict_.reason = spoilt_ ? "checksum" : "";
        return spoilt_ ? Progress::spoilt : Progress::accepted;
    }

    const Tagged& scheme_;
    Receiver received_;
    std::vector<std::size_t> kept_;
    Matrix residuals_;                // of those
    std::optional<Receiver> passed_;  // those of the first `looked_at_` that have no residual
    std::size_t looked_at_ = 0;
    SolvedRows solved_;
    std::size_t next_try_;
    std::size_t dropped_in_a_row_ = 0;
    bool spoilt_ = false;
    Verdict verdict_;
};

std::unique_ptr<Collector> Tagged::collector(bool /*eager*/, std::size_t /*columns*/) const {
    return std::make_unique<TagCollector>(*this);
}

SchemeSettings::Value at_the_sink(const SchemeSettings& /*settings*/) {
    return "sink";
}

SchemeSettings::Value with_a_key(const SchemeSettings& /*settings*/) {
    return 1U;
}

// Beside the evidence, a sink that verifies alone needs an element for each error: the usual count and four deviations.
// An inner code drops the packets that it cannot repair, and so leaves next to no errors.
SchemeSettings::Value long_enough(const SchemeSettings& settings) {
    const std::size_t n = settings.generation_size;
    const MeanAndVariance errors =
        settings.word("traffic.verify") == "sink" && settings.inner_parity == 0
            ? usual_errors(*settings.network, shape_for(settings, n), n, settings.drop_above, settings.avoids_bad_links)
            : MeanAndVariance{};
    const double room = errors.mean > 0 ? errors.mean + 4 * std::sqrt(errors.variance) + 2 : 0;
    return bytes_of(settings, evidence_elements(settings) + std::size_t(std::min(room, 4 * double(n) + 16)));
}

}  // namespace

SchemeType tagged_scheme() {
    return {
        .name = "tagged",
        .make = make_scheme<Tagged>,
        .keys = {{.name = "traffic.verify", .otherwise = at_the_sink, .words = {"sink", "relays"}, .is_searched = true},
                 {.name = "traffic.tag_bytes", .otherwise = long_enough, .least = 1, .most = 8192},
                 {.name = "traffic.shared_key", .otherwise = with_a_key, .is_flag = true}},
        .weighs_evidence = true,
        .own_reason = short_tag,
        .own_explanation = "there were more errors than the tag could tell apart and still be evidence",
        .needs_checksum = false};
}

}  // namespace lrpcsim::channel
