#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "lrpcsim/decoding.hpp"
#include "lrpcsim/module.hpp"

namespace lrpcsim::detail {

// A sink's packets [A | Y] after row reduction, which changes neither what they say nor the error's profile.
// First come the rows with a unit pivot in A. The rest, the leftovers, have A ≡ 0 mod p and none is redundant.
class Reception {
  public:
    Reception(Matrix packets, std::size_t n);
    // The case A = I, which is not stored. No packets may be added to it.
    explicit Reception(const Matrix& word);
    // The reduction so far is kept.
    void add(Matrix packets);

    std::size_t rows() const { return reduced_.rows() + leftovers_.rows(); }
    std::size_t width() const { return reduced_.columns() - payload_at_; }
    std::size_t free_rank() const { return pivots_.size(); }
    std::size_t erasures() const { return n_ - free_rank(); }
    const Pivots& pivots() const { return pivots_; }
    // log_q of the number of combinations of the packets: it grows exactly when a packet says something new.
    std::size_t information() const;
    std::size_t deviation_rank() const { return deviation_rows().rows(); }

    const Matrix& coefficients() const;
    // The next three give `count` columns from `first` on.
    Matrix payload(std::size_t first, std::size_t count) const { return columns(payload_at_ + first, count); }
    // A word that fits the pivot rows, with zeros in the erased places.
    Matrix word(std::size_t first, std::size_t count) const;
    // Generators of {x·Y : x·A = 0}, which are known parts of the error.
    Matrix deviations(std::size_t first, std::size_t count) const;

  private:
    Matrix columns(std::size_t first, std::size_t count) const;
    // A basis of the deviations, in its last width() columns.
    const Matrix& deviation_rows() const { return deviations_ ? *deviations_ : leftovers_; }
    void add_leftovers(Matrix rows, std::size_t settled);

    std::size_t n_;
    std::size_t payload_at_;
    Matrix reduced_;
    Pivots pivots_;
    Matrix leftovers_;  // in echelon form
    Pivots leftover_pivots_;
    std::optional<Matrix> deviations_;  // unless the leftovers have A = 0, and so are the deviations
    mutable std::optional<Matrix> coefficients_;
};

// One of the interleaved words of a reception.
struct Stripe {
    const Reception& reception;
    std::size_t index;
    std::size_t m;
    mutable bool hopeless = false;  // no further packet can make its decoder succeed

    Matrix payload() const { return reception.payload(index * m, m); }
    Matrix word() const { return reception.word(index * m, m); }
    Matrix deviations() const { return reception.deviations(index * m, m); }
    // Once nothing is erased, packets only add deviations, and so a support that is too large stays so.
    void note(Failure failure) const { hopeless = failure == Failure::support_too_large && reception.erasures() == 0; }
};

}  // namespace lrpcsim::detail
