#pragma once

#include <cstddef>
#include <vector>

#include "lrpcsim/module.hpp"

namespace lrpcsim::detail {

// A sink's packets [A | Y] after row reduction, which changes neither what they say nor the error's profile.
// First come the rows with a unit pivot in A. The rest, the leftovers, have A ≡ 0 mod p and none is redundant.
class Reception {
  public:
    Reception(Matrix packets, std::size_t n);
    // The case A = I.
    explicit Reception(const Matrix& word);

    const Matrix& coefficients() const { return coefficients_; }
    const Matrix& payload() const { return payload_; }
    std::size_t rows() const { return payload_.rows(); }
    std::size_t free_rank() const { return pivots_.size(); }
    std::size_t erasures() const { return coefficients_.columns() - free_rank(); }
    std::size_t pivot_column(std::size_t row) const { return pivots_[row].column; }
    // log_q of the number of combinations of the packets: it grows exactly when a packet says something new.
    std::size_t information() const { return information_; }

    // A word that fits the pivot rows, with zeros in the erased places.
    const Matrix& word() const { return word_; }
    // A row for each erasure: what may be added to a word without changing how it fits the pivot rows.
    Matrix erasure_directions() const;
    // A basis of {x·Y : x·A = 0}, which are known parts of the error.
    const Matrix& deviations() const { return deviations_; }

  private:
    Matrix coefficients_;
    Matrix payload_;
    Matrix word_;
    Matrix deviations_;
    Pivots pivots_;
    std::size_t information_;
};

// One of the interleaved words of a reception.
struct Stripe {
    const Reception& reception;
    std::size_t index;
    std::size_t m;

    Matrix of(const Matrix& stripes) const { return stripes.column_range(index * m, m); }
};

}  // namespace lrpcsim::detail
