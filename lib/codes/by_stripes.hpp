#pragma once

#include "lib/codes/sink_decoder.hpp"

namespace lrpcsim::detail {

using StripeDecoder = Matrix (*)(const LinearCode& code, const Stripe& stripe, Attempt& attempt);

// Decodes one stripe, and solves the others at the locations that it shows. A stripe with errors elsewhere is
// decoded in its turn.
Matrix decode_by_stripes(const Problem& problem, StripeDecoder decode_stripe, Attempt& attempt);

}  // namespace lrpcsim::detail
