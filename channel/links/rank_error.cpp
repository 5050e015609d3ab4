// The paper's channel: the link draws error vectors of a rank profile, and adds a uniform combination of them to each
// packet. It draws anew for each generation, or with `block` after that many packets.
#include <array>
#include <optional>

#include "channel/links/error_span.hpp"
#include "channel/links/matrix_channel.hpp"

namespace lrpcsim::channel {
namespace {

constexpr std::array<std::string_view, 3> rank_error_kinds{"free", "torsion", "mixed"};

RankProfile profile_of_kind(const LinkSettings& settings, const Ring& ring) {
    const auto t = std::size_t(settings.number("rank_error.rank"));
    const std::string kind(rank_error_kinds.at(std::size_t(settings.number("rank_error.kind"))));
    if (kind == "free") return {t};
    if (ring.r() == 1) {
        throw ParameterError("rank_error.kind", "a " + kind + " error has multiples of p, which are zero in " +
                                                    ring.name() + R"(; use "free", or raise ring.r)");
    }
    return kind == "torsion" ? RankProfile{0, t} : RankProfile{t - t / 2, t / 2};
}

RankProfile listed_profile(const LinkSettings& settings, const Ring& ring) {
    RankProfile profile;
    for (const double count : settings.list("rank_error.profile")) profile.push_back(std::size_t(count));
    while (profile.size() > ring.r() && profile.back() == 0) profile.pop_back();
    if (profile.size() <= ring.r()) return profile;
    throw ParameterError("rank_error.profile", "a profile over " + ring.name() + " has at most r = " +
                                                   std::to_string(ring.r()) + " entries; shorten it, or raise ring.r");
}

class RankError final : public LinkModel {
  public:
    explicit RankError(const LinkContext& context)
        : span_(context),
          chance_(context.settings.number("rank_error.probability", 1)),
          block_(std::size_t(context.settings.number("rank_error.block"))),
          seed_(context.seed),
          rng_(context.seed) {
        const bool is_listed = context.settings.has("rank_error.profile");
        profile_ = (is_listed ? listed_profile : profile_of_kind)(context.settings, span_.ring());
        if (const std::size_t largest = std::min(span_.width(), largest_rank); rank(profile_) > largest) {
            throw ParameterError(is_listed ? "rank_error.profile" : "rank_error.rank",
                                 "rank " + std::to_string(rank(profile_)) +
                                     " is too large for these packets; use at most " + std::to_string(largest));
        }
    }

    bool apply(Transit& transit) override {
        const Matrix& vectors = vectors_for(block_ > 0 ? packets_++ / block_ : transit.group);
        return vectors.rows() > 0 &&
               span_.add(Matrix::random(span_.ring(), 1, vectors.rows(), rng_) * vectors, transit.symbols);
    }
    double damage_share() const override {
        double bits = 0;
        for (std::size_t v = 0; v < profile_.size(); ++v) bits += double(profile_[v] * (span_.ring().r() - v));
        return chance_ * (1 - std::exp2(-bits * span_.ring().residue_bits()));
    }
    // The packets are taken to begin anywhere in a block.
    MeanAndVariance error_rank(double packets) const override {
        const double draws = block_ > 0 ? 1 + std::max(0.0, packets - 1) / double(block_) : 1;
        const double each = std::min(packets / draws, double(rank(profile_))), odd = draws - std::floor(draws);
        return {draws * chance_ * each, (draws * (1 - chance_) + odd * (1 - odd) * chance_) * chance_ * each * each};
    }
    // The share grows with the packets that one draw covers. Without a block, a draw covers at most one generation, and
    // more packets than its data needs would carry nothing new.
    std::optional<double> rank_capacity_share(const GenerationSize& generation) const override {
        const auto bits_in = [&](std::size_t packets) {
            return double(packets) * generation.packet_bits -
                   chance_ * rank_error_entropy(span_.ring(), packets, span_.width(), profile_);
        };
        std::size_t packets = block_;
        if (block_ == 0) {
            packets = std::max(generation.fixed_packets, std::size_t(generation.data_bits / generation.packet_bits));
            // However long it grows, a generation gains nothing if the errors fill its packets.
            while (bits_in(packets) < generation.data_bits && packets < longest_generation)
                packets += 1 + packets / 4096;
        }
        return bits_in(packets) / (double(packets) * generation.packet_bits);
    }
    // Where only some blocks have errors, the generations of a block fare alike, as those of a loss burst do. A run
    // need not be long enough to see blocks that damage under 0.1% of the packets.
    Bursts bursts() const override {
        if (block_ == 0 || chance_ == 1) return {};
        return {double(block_), damage_share() < 1e-3 ? 0 : double(block_) / chance_};
    }

  private:
    static constexpr std::size_t largest_rank = 512, longest_generation = 1 << 16;

    // The vectors depend on the label alone, so forgetting them changes nothing.
    const Matrix& vectors_for(std::uint64_t key) {
        auto& [known_key, vectors] = recent_.at((key >> 16) % recent_.size());
        if (known_key != key) {
            Rng rng({seed_, 1, key});
            const bool strikes = rng.chance(chance_) && rank(profile_) > 0;
            vectors =
                strikes ? random_with_profile(span_.ring(), rank(profile_), span_.width(), profile_, rng) : Matrix();
            known_key = key;
        }
        return vectors;
    }

    ErrorSpan span_;
    RankProfile profile_;
    double chance_;
    std::size_t block_;          // 0 if each generation has its own draw
    std::uint64_t packets_ = 0;  // that the link has sent, if it has a block
    std::uint64_t seed_;
    Rng rng_;
    std::array<std::pair<std::optional<std::uint64_t>, Matrix>, 2> recent_;
};

std::unique_ptr<LinkModel> make_rank_error(const LinkContext& context) {
    return context.settings.has_rank_error() ? std::make_unique<RankError>(context) : nullptr;
}

}  // namespace

LinkModelType rank_error_model() {
    return {"rank_error",
            {{"rank_error.profile", LinkKey::Kind::counts},
             {"rank_error.rank", LinkKey::Kind::count},
             {"rank_error.kind", LinkKey::Kind::word, rank_error_kinds},
             {"rank_error.block", LinkKey::Kind::packets},
             {"rank_error.probability", LinkKey::Kind::probability}},
            make_rank_error,
            true};
}

}  // namespace lrpcsim::channel
