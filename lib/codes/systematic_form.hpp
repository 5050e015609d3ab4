#pragma once

#include <memory>
#include <vector>

#include "lib/linalg/symbol_matrix.hpp"
#include "lrpcsim/code.hpp"

namespace lrpcsim::detail {

struct SystematicForm {
    // Throws ParameterError if H lacks full free rank.
    static std::unique_ptr<const SystematicForm> of(const LinearCode& code);

    std::vector<std::size_t> information_set;
    Pivots data_rows;  // the same rows
    Pivots parity_rows;
    Matrix generator;    // n × k over S: row j times a message is symbol j of its codeword
    FixedFactor parity;  // a message, as a row, times this gives its parity symbols
};

}  // namespace lrpcsim::detail
