#include "lrpcsim/bounds.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

#include "lrpcsim/lrpc.hpp"

namespace lrpcsim {
namespace {

constexpr double log_of_zero = -std::numeric_limits<double>::infinity();

// log2(2^a + 2^b)
double log_sum(double a, double b) {
    return std::max(a, b) + std::log1p(std::exp2(-std::abs(a - b))) / std::numbers::ln2;
}

// The chance that a uniform support of rank t, times a free module of rank beta, lacks full rank.
double log_product_bound(const CodeParameters& code, double log_q, std::size_t t, std::size_t beta) {
    double sum = log_of_zero;
    for (std::size_t i = 1; i <= t; ++i) {
        for (unsigned j = 0; j < code.r; ++j)
            sum = log_sum(sum, log_q * (code.r - j) * (double(i * beta) - double(code.m)));
    }
    return sum + std::log1p(-std::exp2(-log_q * double(beta))) / std::numbers::ln2;
}

// 1 − Π(1 − x_i), summed as Σ x_i·Π_{j<i}(1 − x_j) so that nothing cancels.
double log_syndrome_bound(std::size_t checks, double log_q, std::size_t product_rank) {
    double sum = log_of_zero;
    double survived = 0;
    for (std::size_t i = 0; i < product_rank; ++i) {
        const double term = log_q * (double(i) - double(checks));
        sum = log_sum(sum, survived + term);
        survived += std::log1p(-std::exp2(term)) / std::numbers::ln2;
    }
    return sum;
}

}  // namespace

std::size_t t_max(const CodeParameters& parameters) {
    check_lrpc_parameters(parameters);
    const std::size_t lambda = parameters.lambda;
    return std::min((parameters.m - 1) / (lambda * (lambda + 1) / 2), (parameters.n - parameters.k) / lambda);
}

Log2Bounds failure_bounds(const CodeParameters& parameters, std::size_t t) {
    return interleaved_failure_bounds(parameters, 1, t);
}

Log2Bounds interleaved_failure_bounds(const CodeParameters& parameters, std::size_t stripes, std::size_t t) {
    check_lrpc_parameters(parameters);
    const std::size_t checks = stripes * (parameters.n - parameters.k);
    const auto& [p, r, s, m, n, k, lambda] = parameters;
    const double log_q = s * std::log2(double(p));
    Log2Bounds bounds;
    if (t == 0 || t >= m || t * lambda >= m) return bounds;
    const double product = log_product_bound(parameters, log_q, t, lambda);
    bounds.product = product;
    if (t * lambda > checks) return bounds;
    const double syndrome = log_syndrome_bound(checks, log_q, t * lambda);
    bounds.syndrome = syndrome;
    const std::size_t square = lambda * (lambda + 1) / 2;
    if (t * square >= m) return bounds;
    const double intersection = log_product_bound(parameters, log_q, t, square);
    bounds.intersection = intersection;
    bounds.total = log_sum(log_sum(product, syndrome), intersection);
    bounds.simple = 2 + log_sum(log_q * (double(lambda * t) - double(checks + 1)),
                                std::log2(double(t)) + log_q * (double(t * square) - double(m)));
    return bounds;
}

}  // namespace lrpcsim
