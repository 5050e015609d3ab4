#pragma once

#include "lib/analysis/batch/batch_decoder.hpp"
#include "lrpcsim/linear_algebra.hpp"

namespace lrpcsim::detail {

// One batch of the paper's experiment. The conditions are those that broke first.
struct BatchOutcome {
    BatchMatrix errors;
    TrialMask refused;
    TrialMask wrong;
    TrialMask product;
    TrialMask syndrome;
    TrialMask intersection;
};

// Draws uniform errors of the profile, decodes them, and compares.
BatchOutcome run_batch(const LrpcCode& code, const BatchDecoder& decoder, const RankProfile& profile, Rng& rng);

}  // namespace lrpcsim::detail
