#pragma once

#include <cstddef>
#include <optional>

#include "lrpcsim/code.hpp"

namespace lrpcsim {

// The paper's upper bounds on the chance that Algorithm 1 fails on a uniform error of rank t. They are base-2
// logarithms, since they pass below the smallest double. Each is empty outside the range of its theorem.
struct Log2Bounds {
    std::optional<double> product;
    std::optional<double> syndrome;
    std::optional<double> intersection;
    std::optional<double> total;
    std::optional<double> simple;
};
Log2Bounds failure_bounds(const CodeParameters& parameters, std::size_t t);
// For the interleaved decoder and so many stripes with one support. They form one LRPC code, that many times as long.
Log2Bounds interleaved_failure_bounds(const CodeParameters& parameters, std::size_t stripes, std::size_t t);

// The largest t with tλ(λ+1)/2 < m and tλ < n − k + 1.
std::size_t t_max(const CodeParameters& parameters);

}  // namespace lrpcsim
