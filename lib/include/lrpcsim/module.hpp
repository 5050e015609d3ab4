#pragma once

#include "lrpcsim/extension.hpp"
#include "lrpcsim/linear_algebra.hpp"

namespace lrpcsim {

// The R-module that the rows of a matrix generate. For a word, that is its support.
class Module {
  public:
    explicit Module(Matrix generators);

    // An 𝔪-shaped basis: independent rows times powers of p that never fall.
    const Matrix& basis() const { return basis_; }
    // Those rows without their powers of p: a basis of a free module of the same rank that holds this one.
    Matrix free_hull() const;

    std::size_t rank() const { return pivots_.size(); }
    std::size_t free_rank() const;
    RankProfile profile() const;

    // Whether every row lies in the module.
    bool contains(Matrix rows) const;
    bool operator==(const Module& other) const;

  private:
    Matrix basis_;
    detail::Pivots pivots_;
};

Module operator+(const Module& a, const Module& b);
Module intersection(const Module& a, const Module& b);
// The span of all products of an element of a with one of b, for submodules of S.
Module product(const Extension& extension, const Module& a, const Module& b);

}  // namespace lrpcsim
