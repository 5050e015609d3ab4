#pragma once

#include <vector>

#include "lib/codes/sink_decoder.hpp"

// Decoding as one linear system over S, once it is known where the errors are.
//
// With the reception's rows Y = A·C + E, and X the erased symbols, the parity checks and the leftovers say
//     P·Y + Q·X = P·E,
// where P has a column for each row of Y and Q one for each erasure. Locations are the rows of a free matrix Bᵀ
// with E = B·Z.
namespace lrpcsim::detail {

class CheckSystem {
  public:
    explicit CheckSystem(const Problem& problem);

    // Eliminates the erasures and the locations from P. What is left checks the packets, and is blind to exactly
    // those. Empty if the unknowns are not independent.
    std::optional<Matrix> remaining_checks(const Matrix& locations) const;
    // Whether an error at one more location could pass those checks.
    bool can_hide_a_location(const Matrix& locations) const;

    struct Solution {
        Matrix codewords;
        std::vector<bool> fits;  // whether each stripe passed the checks that were left
    };
    // Solves every stripe. Empty if the unknowns are not independent.
    std::optional<Solution> solve(const Matrix& locations) const;

  private:
    // [Q | P·B | right], reduced on the unknowns.
    std::optional<Matrix> eliminate(const Matrix& locations, const Matrix& right) const;

    const Problem& problem_;
    Matrix erasure_directions_;
    Matrix p_transposed_;
    Matrix q_transposed_;
};

// Generators of the vectors over R that checks over S cannot see.
Module unseen_locations(const Extension& extension, const Matrix& checks);

}  // namespace lrpcsim::detail
