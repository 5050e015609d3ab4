#include "channel/recipes/recipe_collector.hpp"

namespace lrpcsim::channel {
namespace {

// In bytes, from measurement: shorter packets are mixed as quickly as their recipes.
constexpr std::size_t least_packet_memory = 448;

class RecipeCollector final : public Collector {
  public:
    RecipeCollector(const Scheme& scheme, Truth& truth, bool eager)
        : scheme_(scheme), truth_(truth), eager_(eager), recipes_(scheme.shape().ring, 0, scheme.size()) {
        recipes_.reserve_rows(2 * scheme.least_packets());
    }

    Progress add(const Matrix& symbols, std::size_t /*row*/) override {
        append_padded(recipes_, symbols);
        if (recipes_.rows() < scheme_.least_packets() || (!eager_ && scheme_.code())) return Progress::none;
        const Progress progress = catch_up();
        if (progress != Progress::accepted || is_whole()) return progress;
        verdict_ = inner_->finish();
        return stands(*verdict_) ? progress : start_over(scheme_.shape().payload);
    }

    std::size_t lacks() const override { return inner_ ? inner_->lacks() : 0; }

    Verdict finish() override {
        Verdict verdict = last_verdict();
        verdict.recipes = &recipes_;
        verdict.has_zero_codeword = view_.has_zero_codeword;
        return verdict;
    }

  private:
    Verdict last_verdict() {
        if (verdict_) return std::move(*verdict_);
        catch_up();
        Verdict verdict = inner_->finish();
        if (is_whole() || stands(verdict)) return verdict;
        start_over(scheme_.shape().payload);
        return inner_->finish();
    }

    bool is_whole() const { return view_.columns == scheme_.shape().payload; }

    Progress catch_up() {
        if (is_whole()) return feed();
        const std::size_t columns = std::max(view_.columns, truth_.sufficient_columns());
        return view_for(columns) == view_ ? feed() : start_over(columns);
    }

    Truth::View view_for(std::size_t columns) const {
        return {columns,
                columns < scheme_.shape().payload && recipes_.rows() <= scheme_.packets_that_ignore_the_codeword()};
    }

    Progress start_over(std::size_t columns) {
        verdict_.reset();
        inner_ = scheme_.collector(eager_, columns);
        view_ = view_for(columns);
        fed_ = 0;
        return feed();
    }

    Progress feed() {
        if (fed_ == recipes_.rows()) return Progress::none;
        const Matrix packets = truth_.packets(recipes_.row_range(fed_, recipes_.rows() - fed_), view_);
        fed_ = recipes_.rows();
        // All but the last were too few, or have been tried on columns that told the same.
        for (std::size_t i = 0; i + 1 < packets.rows(); ++i) inner_->add_without_trying(packets.row(i));
        return inner_->add(packets.row(packets.rows() - 1), mixture);
    }

    // Whether a verdict on the first columns holds for the whole payload. Linear steps carry over to the other columns.
    // A checksum of wrong data does not, nor does decoding stripe by stripe. An undelivered coded generation also needs
    // all columns, for its diagnosis.
    bool stands(const Verdict& verdict) const {
        if (!scheme_.code() && !(verdict.accepted && scheme_.has_checksum())) return true;
        if (!verdict.accepted || (!verdict.attempts.empty() && verdict.attempts.back().stripe.value_or(0) > 0))
            return false;
        const Matrix& sent = truth_.rows(view_).first();
        for (std::size_t i = 0; i < verdict.message.rows(); ++i) {
            if (!verdict.message.has_row(i, sent, scheme_.data_rows()[i])) return false;
        }
        return true;
    }

    const Scheme& scheme_;
    Truth& truth_;
    bool eager_;
    Matrix recipes_;
    std::unique_ptr<Collector> inner_;
    Truth::View view_;
    std::size_t fed_ = 0;
    std::optional<Verdict> verdict_;  // an acceptance that stands
};

}  // namespace

bool recipes_pay(const Session& session) {
    const Scheme& scheme = session.scheme();
    if (!scheme.decides_on_first_columns() || scheme.inner_code() != nullptr ||
        packet_memory(scheme.shape()) < least_packet_memory)
        return false;
    if ((session.data_clock().has_rate() && scheme.hands_on_early()) || session.network().has_attackers()) return false;
    // A relay that decodes sends its own answer on, right or wrong, and no recipe describes that.
    if (!session.next_segments().empty()) return false;
    const auto packets = double(session.traffic().feedback ? scheme.least_packets() : session.traffic().packets);
    double errors = 0;
    for (std::size_t i = 0; i < session.first_plan().links.size(); ++i) {
        if (!session.uses(i)) continue;
        const Link link = session.make_link(i);
        if (!link.only_adds()) return false;
        errors += packets * session.first_plan().link_share(i) * link.damage_share();
    }
    const auto payload = double(scheme.shape().payload);
    return errors < (scheme.code() ? std::min(5.0, payload / double(scheme.code()->m()) / 3) : payload / 48);
}

std::unique_ptr<Collector> recipe_collector(const Scheme& scheme, Truth& truth, bool eager) {
    return std::make_unique<RecipeCollector>(scheme, truth, eager);
}

}  // namespace lrpcsim::channel
