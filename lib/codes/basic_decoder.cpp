// The code's own decoder, with erasures and deviations as side information.
#include "lib/codes/by_stripes.hpp"

namespace lrpcsim::detail {
namespace {

Matrix decode_stripe(const LinearCode& code, const Stripe& stripe, Attempt& attempt) {
    return code.decode_stripe(stripe, attempt);
}

Matrix decode_basic(const Problem& problem, Attempt& attempt) {
    return decode_by_stripes(problem, decode_stripe, attempt);
}

}  // namespace

const SinkDecoder basic_decoder{"basic", nullptr, decode_basic};

}  // namespace lrpcsim::detail
