#pragma once

#include "channel/links/link_model.hpp"

namespace lrpcsim::channel {

// Where a link's errors may fall, from `protect_header`, and what they are multiples of, from `valuation`.
class ErrorSpan {
  public:
    explicit ErrorSpan(const LinkContext& context);

    const Ring& ring() const { return ring_; }
    std::size_t first() const { return first_; }
    std::size_t width() const { return width_; }
    // The share of an element's bits that errors can reach.
    double exposed_share() const { return 1 - double(valuation_) / ring_.r(); }
    // A row of `columns` uniform multiples of p^valuation.
    Matrix draw(std::size_t columns, Rng& rng) const;
    // Adds an error of width() symbols, and returns whether that changed anything.
    bool add(const Matrix& error, Matrix& symbols) const;

  private:
    const Ring& ring_;
    std::size_t first_;
    std::size_t width_;
    unsigned valuation_;
};

}  // namespace lrpcsim::channel
