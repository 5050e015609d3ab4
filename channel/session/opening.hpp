#pragma once

#include "lrpcsim/code.hpp"

namespace lrpcsim::channel {

// The coefficients of a systematic source's first n packets: an invertible matrix, or no rows for the identity.
//
// Over a small ring, the first parity row may leave the code blind to an error in some place, and a sink would then
// wait for more in every generation. So the data goes first, and then combinations that suffice.
Matrix opening_for(const LinearCode& code, double evidence_bits);

}  // namespace lrpcsim::channel
