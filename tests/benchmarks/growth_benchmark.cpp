// How the time for one word grows with n and m, over Z/4.
#include <benchmark/benchmark.h>

#include "lib/ring/polynomial.hpp"
#include "lrpcsim/decoding.hpp"
#include "lrpcsim/gabidulin.hpp"
#include "lrpcsim/linear_algebra.hpp"
#include "lrpcsim/lrpc.hpp"

namespace lrpcsim {
namespace {

// k = 0.4·n, and an error of mixed profile at two thirds of the radius. Only answers that are right are timed.
template <class Code>
void decode(benchmark::State& state) {
    const std::size_t n = state.range(0), m = state.range(1), k = 2 * n / 5, t = (n - k) / 3;
    const auto code = Code::random({2, 2, 1, m, n, k, 2}, 1);
    Rng rng(1);
    const Matrix sent = std::is_same_v<Code, LrpcCode> ? Matrix(code->ring(), n, m)
                                                       : code->encode(Matrix::random(code->ring(), k, m, rng));
    Matrix received;
    do {
        received = sent + random_with_profile(code->ring(), n, m, {t - t / 2, t / 2}, rng);
    } while (decode_word(*code, received, {"basic"}).codewords != sent);
    while (state.KeepRunning()) benchmark::DoNotOptimize(decode_word(*code, received, {"basic"}));
}

template <auto Multiply>
void multiply(benchmark::State& state) {
    const Ring& ring = Ring::get(state.range(0), state.range(1));
    Rng rng(1);
    const Matrix a = Matrix::random(ring, 1, state.range(2), rng), b = Matrix::random(ring, 1, state.range(2), rng);
    while (state.KeepRunning()) benchmark::DoNotOptimize(Multiply(a, b));
}

void square_sizes(benchmark::internal::Benchmark* cases) {
    for (const int n : {10, 20, 40, 80, 160}) cases->Args({n, n + 1});
}

void polynomial_sizes(benchmark::internal::Benchmark* cases) {
    for (const auto& [p, r] : {std::pair{2, 2}, {2, 8}, {2, 32}, {65521, 1}}) {
        for (const int m : {200, 600, 1500}) cases->Args({p, r, m});
    }
}

BENCHMARK(decode<LrpcCode>)
    ->Name("lrpc")
    ->Apply(square_sizes)
    ->Args({256, 257})
    ->ArgsProduct({{32, 256}, {375, 750, 1500}})
    ->Args({64, 1500})
    ->Args({128, 1500});
BENCHMARK(decode<GabidulinCode>)->Name("gabidulin")->Apply(square_sizes);
BENCHMARK(multiply<detail::multiply_schoolbook>)->Name("schoolbook")->Apply(polynomial_sizes);
BENCHMARK(multiply<detail::multiply_polynomials>)->Name("karatsuba")->Apply(polynomial_sizes);

}  // namespace
}  // namespace lrpcsim
