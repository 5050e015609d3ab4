#pragma once

#include <vector>

#include "lrpcsim/decoding.hpp"
#include "lrpcsim/lrpc.hpp"
#include "lrpcsim/module.hpp"

namespace lrpcsim::detail {

// The lines of the paper's Algorithm 1, on matrices that are prepared once for a code.
class LrpcSteps {
  public:
    // Throws ParameterError without the unique-decoding property.
    explicit LrpcSteps(const LrpcDefinition& definition);

    // Each row, a symbol, times f[l] or divided by f[0].
    Matrix times_f(std::size_t l, Matrix rows) const;
    Matrix over_first_f(Matrix rows) const;
    // The rows times f[0], then times f[1], and so on.
    Matrix times_all_f(const Matrix& rows) const;

    Matrix syndromes(const Matrix& words) const;
    // The span of the syndromes and of F times the deviations.
    Module syndrome_module(Matrix syndromes, const Matrix& deviations) const;
    // The intersection of the f[l]⁻¹·V.
    Module intersect(const Module& v) const;
    // Erasure decoding: the one error with these syndromes on a free module that holds the support.
    // Sets attempt.failure if there is none.
    Matrix error_on(const Module& support, const Matrix& syndromes, Attempt& attempt) const;

    // H_ext with the rows of each f[l] together, and an invertible U with U·h = [I; 0].
    const Matrix& h() const { return h_; }
    const Matrix& h_solver() const { return h_solver_; }

  private:
    std::size_t m_;
    std::size_t checks_;
    bool first_f_is_one_;
    std::vector<Matrix> by_f_;
    Matrix by_first_f_inverse_;
    Matrix h_;
    Matrix h_solver_;
};

}  // namespace lrpcsim::detail
