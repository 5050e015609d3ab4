// The paper's properties of an LRPC code: checking them, and drawing codes that have them.
#include "lib/codes/sizes.hpp"
#include "lrpcsim/lrpc.hpp"
#include "lrpcsim/module.hpp"

namespace lrpcsim {
namespace {

std::size_t rank_of_square(const Extension& extension, const Matrix& f) {
    Matrix products(f.ring(), 0, f.columns());
    for (std::size_t i = 0; i < f.rows(); ++i) {
        for (std::size_t j = 0; j <= i; ++j) products.append_rows(extension.multiply(f.row(i), f.row(j)));
    }
    return free_rank(products);
}

// F·F is as large as the family and m allow.
Matrix draw_f(const Extension& extension, std::size_t lambda, bool base_ring_property, LrpcFamily family, Rng& rng) {
    const bool powers = family == LrpcFamily::bounded_degree;
    const std::size_t square = std::min(extension.m(), powers ? 2 * lambda - 1 : lambda * (lambda + 1) / 2);
    for (;;) {
        Matrix f = Matrix::random(extension.ring(), lambda, extension.m(), rng);
        if (base_ring_property) f.paste(0, 0, extension.one());
        if (powers && extension.valuation(f.row(0)) == 0) {
            const Matrix g = extension.multiply(f.row(1), extension.inverse(f.row(0)));
            for (std::size_t l = 2; l < lambda; ++l) f.paste(l, 0, extension.multiply(f.row(l - 1), g));
        }
        if (Module(f).contains(extension.one()) == base_ring_property && free_rank(f) == lambda &&
            rank_of_square(extension, f) == square)
            return f;
    }
}

// The λ rows of H_ext that make one row of H. Drawing from the units and zero alone would give nearly all ones
// mod 2 in a large Z/2^r, so each entry is uniform in R, and then zero if it is no unit.
Matrix draw_check(const Ring& ring, std::size_t lambda, std::size_t n, Rng& rng) {
    for (;;) {
        Matrix rows = Matrix::random(ring, lambda, n, rng);
        for (std::size_t l = 0; l < lambda; ++l) {
            for (std::size_t j = 0; j < n; ++j) {
                if (!ring.is_unit(rows.at(l, j))) rows.set(l, j, {});
            }
        }
        if (free_rank(rows) == lambda) return rows;
    }
}

}  // namespace

LrpcProperties check_properties(const LrpcDefinition& definition) {
    const auto& [extension, f, h_ext] = definition;
    const std::size_t lambda = f.rows();
    LrpcProperties properties;
    properties.unique_decoding = free_rank(h_ext) == h_ext.columns();
    properties.maximal_row_span = properties.unity = true;
    for (std::size_t i = 0; i < h_ext.rows(); ++i) {
        if (i % lambda == 0) properties.maximal_row_span &= free_rank(h_ext.row_range(i, lambda)) == lambda;
        for (std::size_t j = 0; j < h_ext.columns(); ++j) {
            properties.unity &= h_ext.at(i, j) == Element{} || f.ring().is_unit(h_ext.at(i, j));
        }
    }
    properties.base_ring = Module(f).contains(extension.one());
    properties.free_basis = free_rank(f) == lambda;
    properties.full_square = rank_of_square(extension, f) == lambda * (lambda + 1) / 2;
    return properties;
}

bool has_bounded_degree(const LrpcDefinition& definition) {
    const auto& [extension, f, h_ext] = definition;
    for (std::size_t l = 2; l < f.rows(); ++l) {
        if (extension.multiply(f.row(l), f.row(0)) != extension.multiply(f.row(l - 1), f.row(1))) return false;
    }
    return true;
}

// A large random F works without room for all of F·F, as the codes of cryptography show.
std::size_t least_m(LrpcFamily family, std::size_t lambda) {
    return family == LrpcFamily::bounded_degree ? 2 * lambda - 1
                                                : std::min(lambda * (lambda + 1) / 2, 4 * (lambda + 1));
}

void check_lrpc_parameters(const CodeParameters& parameters) {
    check_lrpc_parameters(parameters, LrpcFamily::random);
}

void check_lrpc_parameters(const CodeParameters& parameters, LrpcFamily family) {
    detail::check_sizes(parameters);
    const auto& [p, r, s, m, n, k, lambda] = parameters;
    using std::to_string;
    if (const std::size_t largest = std::min(max_lambda, n); lambda < 2 || lambda > largest) {
        throw ParameterError("lambda",
                             "lambda = " + to_string(lambda) + " is out of range; use 2 to " + to_string(largest));
    }
    if (lambda * (n - k) < n) {
        const std::size_t enough = (n + n - k - 1) / (n - k);
        throw ParameterError(
            "k",
            "k = " + to_string(k) + " is too large for n = " + to_string(n) + " and lambda = " + to_string(lambda) +
                ": unique decoding needs k <= n(lambda-1)/lambda; use k <= " + to_string(n * (lambda - 1) / lambda) +
                (enough <= max_lambda ? ", or lambda = " + to_string(enough) : ""));
    }
    if (const std::size_t least = least_m(family, lambda); m < least) {
        throw ParameterError("m", "m = " + to_string(m) + " leaves no room for F·F with lambda = " + to_string(lambda) +
                                      "; use m >= " + to_string(least) + ", and m > " + to_string(lambda + 1) +
                                      "·t to correct errors of rank t");
    }
}

std::shared_ptr<const LrpcCode> LrpcCode::random(const CodeParameters& parameters, std::uint64_t seed,
                                                 bool base_ring_property) {
    return random_of(LrpcFamily::random, parameters, seed, base_ring_property);
}

std::shared_ptr<const LrpcCode> LrpcCode::random_of(LrpcFamily family, const CodeParameters& parameters,
                                                    std::uint64_t seed, bool base_ring_property) {
    check_lrpc_parameters(parameters, family);
    const auto& [p, r, s, m, n, k, lambda] = parameters;
    const Ring& ring = Ring::get(p, r, s);
    const Extension extension(ring, m);
    for (Rng rng({seed, p, r, s, m, n, k, lambda});;) {
        Matrix h_ext(ring, 0, n);
        for (std::size_t i = 0; i < n - k; ++i) h_ext.append_rows(draw_check(ring, lambda, n, rng));
        if (free_rank(h_ext) < n) continue;
        try {
            return std::make_shared<LrpcCode>(LrpcDefinition{
                extension, draw_f(extension, lambda, base_ring_property, family, rng), std::move(h_ext)});
        } catch (const ParameterError&) {
            // H lacks full rank over S, which happens in tiny rings: draw again.
        }
    }
}

std::shared_ptr<const LrpcCode> LrpcCode::random_sum(const CodeParameters& parameters, std::size_t blocks,
                                                     std::uint64_t seed, LrpcFamily family) {
    for (Rng rng({seed, blocks});;) {
        LrpcDefinition sum = random_of(family, parameters, seed)->definition();
        const std::size_t rows = sum.h_ext.rows(), n = parameters.n;
        sum.h_ext = Matrix(sum.f.ring(), blocks * rows, blocks * n);
        for (std::size_t i = 0; i < blocks; ++i)
            sum.h_ext.paste(i * rows, i * n, random_of(family, parameters, rng.next())->definition().h_ext);
        try {
            return std::make_shared<LrpcCode>(sum);
        } catch (const ParameterError&) {
            // With this F, a block lacks full rank over S.
        }
    }
}

}  // namespace lrpcsim
