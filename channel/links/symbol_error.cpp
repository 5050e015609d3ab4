// Each element of R in a packet gets a uniform nonzero error added, with a fixed chance.
#include "channel/links/error_span.hpp"

namespace lrpcsim::channel {
namespace {

class SymbolError final : public LinkModel {
  public:
    explicit SymbolError(const LinkContext& context)
        : span_(context), log_intact_(std::log1p(-context.settings.number("symbol_error"))), rng_(context.seed) {}

    bool apply(Transit& transit) override {
        Matrix& symbols = transit.packet.symbols;
        bool damaged = false;
        for (std::size_t at = next_error(span_.first()); at < symbols.columns(); at = next_error(at + 1)) {
            Matrix error = span_.draw(1, rng_);
            while (error.is_zero()) error = span_.draw(1, rng_);
            symbols.paste(0, at, symbols.column_range(at, 1) + error);
            damaged = true;
        }
        return damaged;
    }
    double damage_share() const override { return -std::expm1(double(span_.width()) * log_intact_); }
    double scattered_errors() const override { return -double(span_.width()) * std::expm1(log_intact_); }
    // One less the entropy of an element's error.
    Capacity capacity() const override {
        const double chance = -std::expm1(log_intact_), bits = span_.ring().element_bits();
        const auto entropy = [](double share, double ways) { return share > 0 ? share * std::log2(ways / share) : 0; };
        return {1 - (entropy(1 - chance, 1) + entropy(chance, std::exp2(bits * span_.exposed_share()) - 1)) / bits};
    }

  private:
    // The gaps between errors are geometric.
    std::size_t next_error(std::size_t from) {
        const double gap = std::log1p(-rng_.uniform()) / log_intact_;
        return from + static_cast<std::size_t>(std::fmin(gap, double(span_.width())));
    }

    ErrorSpan span_;
    double log_intact_;
    Rng rng_;
};

std::unique_ptr<LinkModel> make(const LinkContext& context) {
    return context.settings.number("symbol_error") > 0 ? std::make_unique<SymbolError>(context) : nullptr;
}

}  // namespace

LinkModelType symbol_error_model() {
    return {"symbol_error", {{"symbol_error", LinkKey::Kind::probability}}, make, true};
}

}  // namespace lrpcsim::channel
