#pragma once

#include <memory>
#include <optional>

#include "lib/codes/lrpc_steps.hpp"

namespace lrpcsim::detail {

// The steps of LrpcSteps::correct() on rows of bits. It takes the same pivots, and so has the same findings.
class BitSteps {
  public:
    // Null unless R is Z/2 or Z/4, and a symbol fits a few words.
    static std::unique_ptr<const BitSteps> make(const LrpcSteps& steps);
    virtual ~BitSteps() = default;

    // Empty if the support has more than 64 dimensions.
    virtual std::optional<Matrix> correct(const Matrix& word, const Matrix& deviations, Attempt& attempt) const = 0;
};

}  // namespace lrpcsim::detail
