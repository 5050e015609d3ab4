#include "lib/analysis/batch/batch_trials.hpp"

namespace lrpcsim::detail {
namespace {

// The trials in which the rows are independent. The rows are used up.
TrialMask are_free(const BatchView& rows) {
    if (rows.rows() == 0) return rows.batch().everywhere();
    return reduce(rows, rows.rows(), rows.columns(), true).has_pivot(rows.rows() - 1);
}

BatchMatrix random_free(const BatchRing& batch, std::size_t rows, std::size_t columns, Rng& rng) {
    BatchMatrix result(batch, rows, columns);
    const BatchMatrix drawn(batch, rows, columns);
    for (TrialMask missing = batch.everywhere(); missing.any(); missing -= are_free(drawn)) {
        drawn.randomize(rng);
        result.copy(drawn, missing);
    }
    return result;
}

// The trials in which a module has `times` the given profile.
TrialMask has_profile(const BatchEchelon& module, const RankProfile& profile, std::size_t times) {
    TrialMask matching = module.pivot_rows.batch().everywhere();
    if (module.steps() < times * rank(profile)) return {};
    std::size_t step = 0;
    for (std::size_t v = 0; v < profile.size(); ++v) {
        for (std::size_t i = 0; i < times * profile[v]; ++i) matching &= module.valuations[step++][v];
    }
    return matching - module.has_pivot(step);
}

}  // namespace

BatchOutcome run_batch(const LrpcCode& code, const BatchDecoder& decoder, const RankProfile& profile, Rng& rng) {
    const BatchRing& batch = decoder.batch();
    const Ring& ring = code.ring();
    const std::size_t t = rank(profile), n = code.n(), m = code.m();
    const BatchMatrix hull = random_free(batch, t, m, rng), places = random_free(batch, t, n, rng);
    BatchOutcome outcome{BatchMatrix(batch, n, m)};
    for (std::size_t v = 0, i = 0; v < profile.size(); ++v) {
        const BatchMatrix power(batch, 1, 1);
        power.assign(ring.p_to_the(v), batch.everywhere());
        for (const std::size_t end = i + profile[v]; i < end; ++i) {
            const BatchMatrix generator(batch, 1, m);
            generator.add_outer_product(power, hull.row(i));
            outcome.errors.add_outer_product(places.row(i), generator);
        }
    }

    const BatchDecoder::Result result = decoder.decode(outcome.errors);

    outcome.refused = result.refused;
    const BatchMatrix minus_one(batch, 1, 1);
    minus_one.assign(ring.characteristic() - 1, batch.everywhere());
    for (std::size_t j = 0; j < n; ++j) result.error.row(j).add_outer_product(minus_one, outcome.errors.row(j));
    outcome.wrong = result.error.nonzero() - result.refused;
    // As F is free, the product condition holds exactly if F times the support's free hull is free.
    const BatchMatrix products(batch, code.lambda() * t, m, Start::unset);
    decoder.assign_products(products, hull);
    TrialMask holding = are_free(products);
    outcome.product = batch.everywhere() - holding;
    outcome.syndrome = holding - has_profile(result.syndrome_module, profile, code.lambda());
    outcome.intersection = holding - outcome.syndrome - has_profile(result.support, profile, 1);
    return outcome;
}

}  // namespace lrpcsim::detail
