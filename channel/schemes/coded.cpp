// Network coding under an outer rank-metric code: k data packets in a generation of n.
#include "channel/schemes/mixing.hpp"
#include "channel/session/opening.hpp"

namespace lrpcsim::channel {
namespace {

constexpr double checksum_bits = 32;
constexpr std::string_view declined = "declined";

class CodedCollector final : public Collector {
  public:
    // From `guess_from` packets on, the collector solves without decoding and lets the checksum judge; 0 turns that
    // off.
    // `code` is the receiver's.
    CodedCollector(Receiver receiver, bool eager, std::size_t checksums, std::size_t guess_from, const LinearCode& code)
        : receiver_(std::move(receiver)), eager_(eager), checksums_(checksums), guess_from_(guess_from), code_(code) {}

    void allow_for(std::size_t false_packets) override {
        receiver_.allow_for(false_packets);
        false_packets_ = false_packets;
    }

    Progress add(const Matrix& symbols, std::size_t /*row*/) override {
        receiver_.add(symbols);
        if (!eager_) return Progress::none;
        if (guess_from_ > 0 && receiver_.packets().rows() >= guess_from_) guess();
        if (!verdict_.accepted && receiver_.is_worth_asking()) judge(true);
        return verdict_.accepted ? Progress::accepted : is_outvoted() ? Progress::spoilt : Progress::none;
    }

    void add_without_trying(const Matrix& symbols) override { receiver_.add(symbols); }

    Verdict finish() override {
        if (!verdict_.accepted) judge(false);
        if (!verdict_.accepted && guess_from_ > 0) guess();
        if (!verdict_.accepted && is_outvoted()) verdict_.reason = name(Failure::attack_possible);
        verdict_.suspect_packets = false_packets_;
        verdict_.side_information = {receiver_.erasures(), receiver_.deviations()};
        return std::move(verdict_);
    }

  private:
    bool passes(const Matrix& message) const { return checksums_ == 0 || checksum_holds(message, checksums_); }

    // Whether only a restart can help: no answer could pass the guard, or the sink has all n rows and has had a packet
    // more for each error, to reveal it as a deviation.
    bool is_outvoted() const {
        return false_packets_ > 0U &&
               (*false_packets_ > (code_.n() - code_.k()) / code_.blocks() ||
                (receiver_.packets().rows() > code_.n() + *false_packets_ && receiver_.erasures() == 0));
    }

    // A wrong guess shows that some packet is damaged, and more packets cannot undo that.
    void guess() {
        Matrix message = receiver_.unchecked_messages();
        if (message.rows() == 0) {
            guess_from_ = receiver_.deviations() > 0 || receiver_.is_worth_asking() ? 0 : guess_from_;
        } else if (passes(message)) {
            verdict_ = {true, std::move(message), "", &receiver_, "checksum"};
        } else {
            guess_from_ = 0;
        }
    }

    void judge(bool more_may_come) {
        Receiver::Verdict found = receiver_.verdict(more_may_come);
        const bool accepted = found.ok() && passes(found.messages);
        const std::string_view reason = accepted ? "" : found.ok() ? "checksum" : name(found.failure);
        verdict_ = {accepted, std::move(found.messages), reason, &receiver_, found.decoder, std::move(found.attempts)};
    }

    Receiver receiver_;
    bool eager_;
    std::size_t checksums_;  // that it tests
    std::size_t guess_from_;
    const LinearCode& code_;
    std::optional<std::size_t> false_packets_;
    Verdict verdict_;
};

// Calls the user's decoder whenever the built-in decoders would be tried.
class UserCollector final : public Collector {
  public:
    using Decode = std::function<Matrix(const Matrix& packets, bool more_may_come)>;
    UserCollector(Receiver receiver, bool eager, std::size_t checksums, std::string_view name, Decode decode)
        : receiver_(std::move(receiver)),
          eager_(eager),
          checksums_(checksums),
          name_(name),
          decode_(std::move(decode)) {}

    Progress add(const Matrix& symbols, std::size_t /*row*/) override {
        receiver_.add(symbols);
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
        receiver_.mark_asked();
        Matrix message = decode_(receiver_.packets(), more_may_come);
        const bool found = message.rows() > 0;
        const bool accepted = found && (checksums_ == 0 || checksum_holds(message, checksums_));
        verdict_ = {accepted, std::move(message),
                    accepted ? ""
                    : found  ? "checksum"
                             : declined,
                    &receiver_, found ? name_ : ""};
    }

    Receiver receiver_;
    bool eager_;
    std::size_t checksums_;
    std::string_view name_;
    Decode decode_;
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
          user_decoder_(settings.user_decoder),
          checksum_suffices_(has_checksum() && options_.decoder == "auto" && options_.evidence_bits <= checksum_bits &&
                             options_.guard == 0 && !settings.counts_suspects),
          least_packets_(checksum_suffices_ ? code_->k() : lrpcsim::least_packets(*code_, options_)),
          is_secret_(settings.secret_code),
          counts_suspects_(settings.counts_suspects) {
        if (const std::string obstacle = decoder_obstacle(options_.decoder, *code_);
            !obstacle.empty() && !user_decoder_) {
            throw ParameterError("decoder", obstacle);
        }
        if ((options_.guard > 0 || counts_suspects_) && user_decoder_)
            throw ParameterError("guard",
                                 "a decoder from Python decides for itself; give its decode_packets the guard");
        if (counts_suspects_) {
            options_.guard = 0;
            least_packets_ = std::max(std::min(least_packets_, code_->n()), lrpcsim::least_packets(*code_, options_));
        }
        if (options_.guard > 0 && least_packets_ > code_->n()) {
            throw ParameterError("guard", "even without errors, this guard needs " + std::to_string(least_packets_) +
                                              " independent packets, and n is " + std::to_string(code_->n()) +
                                              "; raise code.n, or lower code.k");
        }
        if (!user_decoder_) {
            const std::size_t erasures = erasures_taken_as_errors(options_.decoder, *code_);
            packets_that_ignore_the_codeword_ = erasures == 0 ? SIZE_MAX : code_->n() - erasures - 1;
        }
        opening_ = opening_for(*code_, options_.evidence_bits);
    }

    std::size_t least_packets() const override { return least_packets_; }
    bool counts_suspects() const override { return counts_suspects_; }
    std::shared_ptr<const LinearCode> code() const override { return code_; }
    const LinearCode* public_code() const override { return is_secret_ ? nullptr : code_.get(); }
    const Matrix* opening() const override { return opening_.rows() > 0 ? &opening_ : nullptr; }
    // With one stripe, or the code's own decoder, erasures use up the radius too.
    Tolerance own_tolerance() const override {
        const std::size_t stripes = payload() / code_->m(), n = code_->n(), radius = code_->radius();
        const DecoderTraits traits = decoder_traits(options_.decoder);
        if (stripes >= 4 && (traits.finds_locations || user_decoder_))
            return {least_packets_, double(std::max(radius, std::min(stripes, n - code_->k() - 1))), 1};
        if (traits.needs_one_support) return {n, double(radius), 2};
        return {traits.is_classical ? std::max(least_packets_, n - radius) : least_packets_, double(radius), 2};
    }
    std::unique_ptr<Collector> collector(bool eager, std::size_t columns) const override {
        if (user_decoder_) {
            return std::make_unique<UserCollector>(
                Receiver(*code_, columns / code_->m(), {"auto", options_.evidence_bits}), eager,
                has_checksum() ? sources() : 0, options_.decoder, [this](const Matrix& packets, bool more_may_come) {
                    return user_decoder_(code_, packets, more_may_come);
                });
        }
        return std::make_unique<CodedCollector>(Receiver(*code_, columns / code_->m(), options_), eager,
                                                has_checksum() && columns == shape().payload ? sources() : 0,
                                                checksum_suffices_ ? code_->k() : 0, *code_);
    }
    // Where one sighting of a location may be too little evidence, the joint decoder looks at both halves.
    bool decides_on_first_columns() const override {
        const std::size_t checks = code_->n() - code_->k();
        return !user_decoder_ && !decoder_traits(options_.decoder).needs_one_support &&
               std::min(code_->disguise_bits(1, checks, 1), code_->disguise_bits(1, checks, 1, true)) >=
                   options_.evidence_bits;
    }
    std::size_t packets_that_ignore_the_codeword() const override { return packets_that_ignore_the_codeword_; }

  private:
    std::shared_ptr<const LinearCode> code_;
    DecoderOptions options_;
    UserDecoder user_decoder_;
    bool checksum_suffices_;  // as evidence, so that clean packets need no spare one
    std::size_t least_packets_;
    std::size_t packets_that_ignore_the_codeword_ = 0;
    bool is_secret_;
    bool counts_suspects_;
    Matrix opening_;
};

SchemeType coded_scheme(std::string_view family) {
    return {.name = family,
            .make = make_scheme<CodedScheme>,
            .code_family = family,
            .weighs_evidence = true,
            .own_reason = declined,
            .own_explanation = "the user's decoder gave no answer",
            .size_key = "code.k"};
}

}  // namespace

SchemeType lrpc_scheme() {
    return coded_scheme("lrpc");
}

SchemeType gabidulin_scheme() {
    return coded_scheme("gabidulin");
}

}  // namespace lrpcsim::channel
