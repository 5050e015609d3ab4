// Elements of R in a packet get uniform nonzero errors added: each with a fixed chance, or in runs of geometric length.
#include "channel/links/error_span.hpp"

namespace lrpcsim::channel {
namespace {

// A Markov chain along the packet, which starts in its long-run distribution.
class SymbolError final : public LinkModel {
  public:
    explicit SymbolError(const LinkContext& context)
        : span_(context),
          share_(context.settings.number("symbol_error")),
          has_runs_(context.settings.has("symbol_burst")),
          leave_(has_runs_ ? 1 / context.settings.number("symbol_burst") : 1 - share_),
          enter_(has_runs_ ? leave_ * share_ / (1 - share_) : share_),
          log_intact_(std::log1p(-enter_)),
          rng_(context.seed) {
        if (has_runs_ && !(enter_ <= 1)) {
            throw ParameterError("symbol_burst",
                                 "runs this short, with a right element between them, cannot make up the share "
                                 "symbol_error; use longer runs, or a smaller share");
        }
    }

    bool apply(Transit& transit) override {
        Matrix& symbols = transit.symbols;
        bool damaged = false;
        for (std::size_t at = next_error(span_.first(), share_); at < symbols.columns();
             at = next_error(at + 1, 1 - leave_)) {
            Matrix error = span_.draw(1, rng_);
            while (error.is_zero()) error = span_.draw(1, rng_);
            symbols.paste(0, at, symbols.column_range(at, 1) + error);
            damaged = true;
        }
        return damaged;
    }
    double damage_share() const override {
        return share_ == 1 || enter_ == 1 ? 1
                                          : -std::expm1(std::log1p(-share_) + double(span_.width() - 1) * log_intact_);
    }
    double scattered_errors() const override { return double(span_.width()) * share_; }
    double unrepaired_share(const InnerLayout& inner) const override {
        const double runs = double(span_.width()) * share_ * leave_;
        const double symbols_in_a_run = 1 + (1 / leave_ - 1) / double(inner.symbol_elements);
        return share_ == 1 ? 1 : inner.failure_chance(runs * symbols_in_a_run, symbols_in_a_run);
    }
    // The share is 1 − H/log2 |R|, where H is the entropy rate of the errors in bits an element.
    Capacity capacity() const override {
        const double bits = span_.ring().element_bits();
        const auto information = [](double chance) { return chance > 0 ? -chance * std::log2(chance) : 0; };
        const auto entropy = [&](double chance) { return information(chance) + information(1 - chance); };
        const double places = (1 - share_) * entropy(enter_) + share_ * entropy(leave_);
        return {1 - (places + share_ * std::log2(std::exp2(bits * span_.exposed_share()) - 1)) / bits};
    }

  private:
    // The element at `from` is wrong with this chance. After a right one, the gap to the next error is geometric.
    std::size_t next_error(std::size_t from, double chance) {
        if (has_runs_ && rng_.chance(chance)) return from;
        const double gap = std::log1p(-rng_.uniform()) / log_intact_;
        return from + (has_runs_ ? 1 : 0) + static_cast<std::size_t>(std::fmin(gap, double(span_.width())));
    }

    ErrorSpan span_;
    double share_;
    bool has_runs_;
    double leave_, enter_;  // the chances that a wrong element is followed by a right one, and the reverse
    double log_intact_;
    Rng rng_;
};

std::unique_ptr<LinkModel> make_symbol_error(const LinkContext& context) {
    if (context.settings.number("symbol_burst", 1) < 1)
        throw ParameterError("symbol_burst", "this is the mean length of a run of wrong elements; use 1 or more");
    return context.settings.number("symbol_error") > 0 ? std::make_unique<SymbolError>(context) : nullptr;
}

}  // namespace

LinkModelType symbol_error_model() {
    return {"symbol_error",
            {{"symbol_error", LinkKey::Kind::probability}, {"symbol_burst", LinkKey::Kind::number}},
            make_symbol_error,
            true};
}

}  // namespace lrpcsim::channel
