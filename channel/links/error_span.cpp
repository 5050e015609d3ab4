#include "channel/links/error_span.hpp"

namespace lrpcsim::channel {

ErrorSpan::ErrorSpan(const LinkContext& context)
    : ring_(context.shape.ring),
      first_(context.settings.number("protect_header") != 0 ? context.shape.coefficients : 0),
      width_(context.shape.symbols() - first_),
      valuation_(static_cast<unsigned>(context.settings.number("valuation"))) {
    if (valuation_ >= ring_.r()) {
        throw ParameterError("valuation", "every multiple of p^" + std::to_string(valuation_) + " is zero in " +
                                              ring_.name() +
                                              "; use a valuation below r = " + std::to_string(ring_.r()));
    }
}

Matrix ErrorSpan::draw(std::size_t columns, Rng& rng) const {
    Matrix error = Matrix::random(ring_, 1, columns, rng);
    error *= ring_.from_integer(ring_.p_to_the(valuation_));
    return error;
}

bool ErrorSpan::add(const Matrix& error, Matrix& symbols) const {
    symbols.paste(0, first_, symbols.column_range(first_, width_) + error);
    return !error.is_zero();
}

}  // namespace lrpcsim::channel
