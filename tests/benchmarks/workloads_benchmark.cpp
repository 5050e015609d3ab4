// The library's workloads in docs/performance.md, each on several rings and sizes.
#include <benchmark/benchmark.h>

#include "apps/scenario/scenario.hpp"
#include "channel/simulation/simulate.hpp"
#include "lib/analysis/trials.hpp"

namespace lrpcsim {
namespace {

CodeParameters parameters_of(const benchmark::State& state) {
    const auto at = [&](int i) { return static_cast<unsigned>(state.range(i)); };
    return {at(0), at(1), at(2), at(3), at(4), at(5), 2};
}

benchmark::Counter per_second(double each_iteration) {
    return {each_iteration, benchmark::Counter::kIsIterationInvariantRate};
}

// Whole trials, at every rank up to one past the radius, with three profiles.
void dfr_trials(benchmark::State& state) {
    const auto code = LrpcCode::random(parameters_of(state), 1);
    const detail::Trials trials(code, {"basic"}, 1);
    std::uint64_t first = 0;
    while (state.KeepRunning()) {
        for (std::size_t t = 1; t <= code->radius() + 1; ++t) {
            for (const std::size_t torsion : {std::size_t{0}, t, t / 2})
                benchmark::DoNotOptimize(trials.run({t - torsion, torsion}, 1, first, 512));
        }
        first += 512;
    }
    state.counters["rate"] = per_second(512.0 * 3 * double(code->radius() + 1));
}

void link_transmissions(benchmark::State& state) {
    app::Document document = app::read_document(LRPCSIM_SOURCE_DIR "/tests/data/scenarios/noisy-line.toml");
    app::apply_assignment(document, "schemes=[lrpc]");
    const std::array keys{"ring.p=", "ring.r=", "ring.s=", "code.m=", "code.n=", "code.k="};
    for (std::size_t i = 0; i < keys.size(); ++i)
        app::apply_assignment(document, keys.at(i) + std::to_string(state.range(i)));
    const channel::Session session = app::load_scenario(document).entries.at(0).session(0);
    double sent = 0;
    while (state.KeepRunning()) {
        for (const channel::LinkCounts& link :
             channel::simulate(session, channel::random_content(session.scheme(), 2000, 1)).links)
            sent += double(link.sent);
    }
    state.counters["rate"] = {sent, benchmark::Counter::kIsRate};
}

// n packets of m elements into one, with new coefficients each time.
void recode(benchmark::State& state) {
    const CodeParameters size = parameters_of(state);
    const Ring& ring = Ring::get(size.p, size.r, size.s);
    Rng rng(1);
    const Matrix packets = Matrix::random(ring, size.n, size.m, rng);
    while (state.KeepRunning()) benchmark::DoNotOptimize(Matrix::random(ring, 1, size.n, rng) * packets);
    state.counters["rate"] = per_second(1);
}

// All n packets arrive, each damaged with chance 5%. The rate counts the data bits that come out right.
void encode_damage_decode(benchmark::State& state) {
    const auto code = LrpcCode::random(parameters_of(state), 1);
    const Ring& ring = code->ring();
    const auto width =
        code->m() * static_cast<std::size_t>(std::ceil(1400 * 8 / ring.element_bits() / double(code->m())));
    Rng rng(1);
    const Matrix messages = Matrix::random(ring, code->k(), width, rng), headers = Matrix::identity(ring, code->n());
    double bits = 0;
    while (state.KeepRunning()) {
        Matrix packets = side_by_side(headers, code->encode(messages));
        for (std::size_t i = 0; i < packets.rows(); ++i) {
            if (rng.chance(0.05)) packets.paste(i, 0, Matrix::random(ring, 1, packets.columns(), rng));
        }
        const Decoding result = decode_packets(*code, packets);
        if (result.ok() && code->messages_of(result.codewords) == messages)
            bits += double(code->k() * width) * ring.element_bits();
    }
    state.counters["rate"] = {bits, benchmark::Counter::kIsRate};
}

// n equations with m right sides, at once or by way of the inverse.
template <bool ByInverse>
void solve_system(benchmark::State& state) {
    const CodeParameters size = parameters_of(state);
    const Ring& ring = Ring::get(size.p, size.r, size.s);
    Rng rng(1);
    const Matrix a = random_with_profile(ring, size.n, size.n, {size.n}, rng),
                 b = Matrix::random(ring, size.n, size.m, rng);
    const Matrix identity = Matrix::identity(ring, size.n);
    while (state.KeepRunning())
        benchmark::DoNotOptimize(ByInverse ? solve(a, identity).particular * b : solve(a, b).particular);
    state.counters["rate"] = per_second(1);
}

void system_sizes(benchmark::internal::Benchmark* cases) {
    cases->Args({2, 2, 4, 1406, 32, 0})->Args({2, 8, 1, 1406, 128, 0});
}

BENCHMARK(solve_system<false>)->Name("solve")->Apply(system_sizes);
BENCHMARK(solve_system<true>)->Name("invert_and_multiply")->Apply(system_sizes);

// p, r, s, m, n, k. The first of each has the sizes of the program that it is compared with.
BENCHMARK(dfr_trials)
    ->Args({2, 2, 1, 21, 20, 8})
    ->Args({2, 2, 1, 29, 24, 10})
    ->Args({2, 3, 1, 21, 20, 8})
    ->Args({3, 2, 1, 21, 20, 8})
    ->Args({2, 2, 4, 21, 20, 8});
BENCHMARK(link_transmissions)
    ->Args({2, 2, 1, 21, 20, 8})
    ->Args({2, 2, 1, 43, 24, 10})
    ->Args({2, 3, 1, 21, 20, 8})
    ->Args({3, 2, 1, 21, 20, 8})
    ->Args({2, 2, 4, 21, 20, 8});
BENCHMARK(recode)
    ->Args({2, 1, 8, 1408, 32, 0})
    ->Args({2, 8, 1, 1408, 32, 0})
    ->Args({2, 8, 1, 1000, 24, 0})
    ->Args({2, 3, 1, 3755, 32, 0})
    ->Args({3, 2, 1, 3554, 32, 0})
    ->Args({2, 2, 4, 1408, 32, 0});
BENCHMARK(encode_damage_decode)
    ->Args({2, 8, 1, 28, 32, 16})
    ->Args({2, 8, 1, 53, 32, 16})
    ->Args({2, 3, 1, 28, 32, 16})
    ->Args({3, 2, 1, 28, 32, 16})
    ->Args({2, 2, 4, 28, 32, 16});

}  // namespace
}  // namespace lrpcsim
