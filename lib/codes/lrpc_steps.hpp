#pragma once

#include <vector>

#include "lrpcsim/decoding.hpp"
#include "lrpcsim/lrpc.hpp"
#include "lrpcsim/module.hpp"

namespace lrpcsim::detail {

class BitSteps;

// The lines of the paper's Algorithm 1, on matrices that are prepared once for a code.
class LrpcSteps {
  public:
    // Throws ParameterError without the unique-decoding property.
    explicit LrpcSteps(const LrpcDefinition& definition);
    ~LrpcSteps();

    std::size_t m() const { return m_; }
    std::size_t lambda() const { return by_f_.size(); }
    bool first_f_is_one() const { return first_f_is_one_; }
    bool has_bounded_degree() const { return bounded_degree_; }

    // All of Algorithm 1: the codeword; or no rows, with attempt.failure set. The second never works on bits.
    Matrix correct(Matrix word, const Matrix& deviations, Attempt& attempt) const;
    Matrix correct_in_lanes(Matrix word, const Matrix& deviations, Attempt& attempt) const;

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
    // Sets attempt.failure if there is none. The syndromes may be those of several stripes.
    Matrix error_on(const Module& support, const Matrix& syndromes, Attempt& attempt) const;

    // H_ext with the rows of each f[l] together; n independent rows of it, with their inverse; and the others.
    const Matrix& h() const { return h_; }
    const Pivots& solving_rows() const { return solving_rows_; }
    const Matrix& h_inverse() const { return h_inverse_; }
    const Pivots& checking_rows() const { return checking_rows_; }
    // An invertible U with U·h = [I; 0].
    Matrix h_solver() const;

  private:
    std::size_t m_;
    std::size_t checks_;
    bool first_f_is_one_;
    std::vector<Matrix> by_f_;
    Matrix by_first_f_inverse_;
    bool bounded_degree_ = false;
    Matrix h_;
    Pivots solving_rows_, checking_rows_;
    Matrix h_inverse_, h_checking_;
    std::unique_ptr<const BitSteps> bit_steps_;
};

}  // namespace lrpcsim::detail
