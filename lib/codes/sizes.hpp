#pragma once

#include "lrpcsim/code.hpp"

namespace lrpcsim::detail {

// Throws ParameterError unless the ring exists and m, n and k are within the limits, each and together.
void check_sizes(const CodeParameters& parameters);

}  // namespace lrpcsim::detail
