// The time for one word: how it grows with n and m over Z/4, and at the sizes of the LRPC literature.
#include <benchmark/benchmark.h>

#include "lib/ring/polynomial.hpp"
#include "lrpcsim/decoding.hpp"
#include "lrpcsim/gabidulin.hpp"
#include "lrpcsim/linear_algebra.hpp"
#include "lrpcsim/lrpc.hpp"

namespace lrpcsim {
namespace {

// Only answers that are right are timed. The words take turns, so that the processor cannot learn the branches of one.
void time_decoding(benchmark::State& state, const LinearCode& code, const RankProfile& profile) {
    Rng rng(1);
    const Matrix sent = code.m() > 300 ? Matrix(code.ring(), code.n(), code.m())
                                       : code.encode(Matrix::random(code.ring(), code.k(), code.m(), rng));
    std::vector<Matrix> words;
    while (words.size() < 8) {
        Matrix word = sent + random_with_profile(code.ring(), code.n(), code.m(), profile, rng);
        if (decode_word(code, word, {"basic"}).codewords == sent) words.push_back(std::move(word));
    }
    for (std::size_t i = 0; state.KeepRunning(); ++i)
        benchmark::DoNotOptimize(decode_word(code, words[i % words.size()], {"basic"}));
}

// k = 0.4·n, and an error of mixed profile at two thirds of the radius.
template <class Code>
void decode(benchmark::State& state) {
    const std::size_t n = state.range(0), m = state.range(1), k = 2 * n / 5, t = (n - k) / 3;
    time_decoding(state, *Code::random({2, 2, 1, m, n, k, 2}, 1), {t - t / 2, t / 2});
}

// Over Z/2^r, with m = 67 and k = n/2.
void literature(benchmark::State& state) {
    const auto r = unsigned(state.range(0));
    const std::size_t n = state.range(1), lambda = state.range(2), t = state.range(3);
    time_decoding(state, *LrpcCode::random({2, r, 1, 67, n, n / 2, lambda}, 1),
                  r == 1 ? RankProfile{t} : RankProfile{t - t / 2, t / 2});
}

// Over GR(4, s), as batches.py does it in Python.
void batch(benchmark::State& state) {
    const std::size_t m = state.range(1), n = state.range(2), k = state.range(3), t = state.range(4);
    const auto code = LrpcCode::random({2, 2, unsigned(state.range(0)), m, n, k, 2}, 1);
    Rng rng(1);
    std::vector<Matrix> words(state.range(5));
    for (Matrix& word : words)
        word =
            code->encode(Matrix::random(code->ring(), k, m, rng)) + random_with_profile(code->ring(), n, m, {t}, rng);
    while (state.KeepRunning()) {
        for (const Matrix& word : words) benchmark::DoNotOptimize(decode_word(*code, word));
    }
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
BENCHMARK(batch)->Args({1, 21, 20, 8, 3, 20000})->Args({4, 37, 32, 16, 5, 5000})->Args({1, 67, 64, 32, 12, 3000});
BENCHMARK(literature)->ArgsProduct({{1, 2}, {166}, {8}, {7}})->ArgsProduct({{1, 2}, {64}, {2}, {12}});
BENCHMARK(decode<GabidulinCode>)->Name("gabidulin")->Apply(square_sizes);
BENCHMARK(multiply<detail::multiply_schoolbook>)->Name("schoolbook")->Apply(polynomial_sizes);
BENCHMARK(multiply<detail::multiply_polynomials>)->Name("karatsuba")->Apply(polynomial_sizes);

}  // namespace
}  // namespace lrpcsim
