// The paper's channel: for each generation the link draws error vectors of a rank profile, and adds a uniform
// combination of them to each packet.
#include <array>
#include <optional>

#include "channel/links/error_span.hpp"
#include "lrpcsim/linear_algebra.hpp"

namespace lrpcsim::channel {
namespace {

class RankError final : public LinkModel {
  public:
    explicit RankError(const LinkContext& context)
        : span_(context),
          chance_(context.settings.number("rank_error.probability", 1)),
          seed_(context.seed),
          rng_(context.seed) {
        for (const double count : context.settings.list("rank_error.profile")) profile_.push_back(std::size_t(count));
        const Ring& ring = span_.ring();
        while (profile_.size() > ring.r() && profile_.back() == 0) profile_.pop_back();
        if (profile_.size() > ring.r()) {
            throw ParameterError("rank_error.profile", "a profile over " + ring.name() +
                                                           " has at most r = " + std::to_string(ring.r()) +
                                                           " entries; shorten it, or raise ring.r");
        }
        if (const std::size_t largest = std::min(span_.width(), largest_rank); rank(profile_) > largest) {
            throw ParameterError("rank_error.profile", "rank " + std::to_string(rank(profile_)) +
                                                           " is too large for these packets; use at most " +
                                                           std::to_string(largest));
        }
    }

    bool apply(Transit& transit) override {
        const Matrix& vectors = vectors_for(transit.group);
        return vectors.rows() > 0 &&
               span_.add(Matrix::random(span_.ring(), 1, vectors.rows(), rng_) * vectors, transit.symbols);
    }
    double damage_share() const override {
        double bits = 0;
        for (std::size_t v = 0; v < profile_.size(); ++v) bits += double(profile_[v] * (span_.ring().r() - v));
        return chance_ * (1 - std::exp2(-bits * span_.ring().residue_bits()));
    }
    MeanAndVariance error_rank(double packets) const override {
        const double t = std::min(packets, double(rank(profile_)));
        return {chance_ * t, chance_ * (1 - chance_) * t * t};
    }

  private:
    static constexpr std::size_t largest_rank = 512;

    // The vectors depend on the label alone, so forgetting them changes nothing.
    const Matrix& vectors_for(std::uint64_t key) {
        auto& [known_key, vectors] = recent_.at((key >> 16) % recent_.size());
        if (known_key != key) {
            Rng rng({seed_, 1, key});
            const bool strikes = rng.chance(chance_);
            vectors =
                strikes ? random_with_profile(span_.ring(), rank(profile_), span_.width(), profile_, rng) : Matrix();
            known_key = key;
        }
        return vectors;
    }

    ErrorSpan span_;
    RankProfile profile_;
    double chance_;
    std::uint64_t seed_;
    Rng rng_;
    std::array<std::pair<std::optional<std::uint64_t>, Matrix>, 2> recent_;
};

std::unique_ptr<LinkModel> make_rank_error(const LinkContext& context) {
    if (context.settings.has("rank_error.profile")) return std::make_unique<RankError>(context);
    if (!context.settings.has("rank_error.probability")) return nullptr;
    throw ParameterError("rank_error.probability",
                         "a rank error needs a profile; write rank_error = { profile = [1] }");
}

}  // namespace

LinkModelType rank_error_model() {
    return {"rank_error",
            {{"rank_error.profile", LinkKey::Kind::counts}, {"rank_error.probability", LinkKey::Kind::probability}},
            make_rank_error,
            true};
}

}  // namespace lrpcsim::channel
