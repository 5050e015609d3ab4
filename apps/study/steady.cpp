#include "apps/study/steady.hpp"

#include <algorithm>
#include <cmath>
#include <span>

namespace lrpcsim::app {
namespace {

constexpr std::size_t usual_batches = 20;
constexpr std::size_t fewest_batches = 8;
constexpr double fewest_generations_in_a_batch = 4;
constexpr double fewest_spells = 12;
constexpr double few_mishaps = 30;

RatioSample sum_of(std::span<const RatioSample> samples) {
    RatioSample sum{0, 0};
    for (const RatioSample& sample : samples) sum = {sum.amount + sample.amount, sum.time + sample.time};
    return sum;
}

std::vector<RatioSample> joined(std::span<const RatioSample> samples, std::size_t count) {
    std::vector<RatioSample> batches;
    for (std::size_t i = 0, first = 0; i < count; ++i) {
        const std::size_t last = (i + 1) * samples.size() / count;
        batches.push_back(sum_of(samples.subspan(first, last - first)));
        first = last;
    }
    return batches;
}

// White's MSER: cut off as much as makes the standard error of the rest least. A cut must halve the squared error,
// since one that only drops bad luck would flatter the rate.
std::size_t warm_up_cells(std::span<const RatioSample> cells, std::size_t most) {
    const auto squared_error = [&](std::size_t cut) {
        const RatioSample sum = sum_of(cells.subspan(cut));
        double squares = 0;
        for (const RatioSample& cell : cells.subspan(cut))
            squares += std::pow(cell.amount - cell.time * sum.amount / sum.time, 2);
        return squares / (sum.time * sum.time);
    };
    std::size_t best = 0;
    double least = squared_error(0) / 2;
    for (std::size_t cut = 1; cut <= most; cut += 1 + cut / 8) {
        if (const double error = squared_error(cut); error < least) {
            least = error;
            best = cut;
        }
    }
    return best;
}

// Whether neighbouring batches of a run are alike, by so many standard deviations of chance.
bool are_correlated(const std::vector<std::vector<RatioSample>>& runs, double rate, double deviations) {
    double squares = 0, products = 0, pairs = 0;
    for (const std::vector<RatioSample>& batches : runs) {
        for (std::size_t i = 0; i < batches.size(); ++i) {
            const double residual = batches[i].amount - rate * batches[i].time;
            // Rounding is no evidence of anything.
            squares += residual * residual + std::pow(1e-4 * batches[i].amount, 2);
            products += i > 0 ? residual * (batches[i - 1].amount - rate * batches[i - 1].time) : 0;
        }
        pairs += double(batches.size() - 1);
    }
    return products * std::sqrt(pairs) > deviations * squares;
}

}  // namespace

double SteadyPart::generations_wanted(std::size_t replications) const {
    const auto runs = double(replications);
    return 2 * (filling + std::max(std::ceil(2.0 * fewest_batches / runs) * batch, spells / runs));
}

// A generation's cost is the time until the source opens the next, so the last cell, which drains, has none.
SteadyPart steady_part(const channel::Tally& run, const channel::TimeScales& scales) {
    const std::vector<channel::Timeline::Cell>& cells = run.timeline.cells();
    const auto cell_size = double(run.timeline.generations_in_a_cell());
    const bool has_latency = !run.latencies.buckets.empty();
    const double filling_s = std::max(2 * scales.round_trip_s, has_latency ? 1.5 * run.latencies.quantile(0.95) : 0);
    const double batch_s =
        std::max({2 * scales.round_trip_s, has_latency ? run.latencies.mean() : 0, 4 * scales.spell_s});
    const double generation_s =
        std::max(scales.generation_s, cells.back().opened_s / (cell_size * double(cells.size())));
    SteadyPart part{{},
                    filling_s / generation_s,
                    std::max(batch_s / generation_s, fewest_generations_in_a_batch),
                    fewest_spells * scales.spell_period_s / generation_s};

    std::vector<RatioSample> samples;
    std::size_t before_outages = 0;
    for (std::size_t i = 0; i + 1 < cells.size(); ++i) {
        if (cells[i].opened_s < filling_s) continue;
        samples.push_back({cells[i].delivered / double(run.sinks.size()), cells[i + 1].opened_s - cells[i].opened_s});
        before_outages += cells[i + 1].opened_s + filling_s < scales.first_outage_s ? 1 : 0;
    }
    if (samples.empty() || sum_of(samples).time <= 0) return part;
    // Spells and outages are part of what is measured, however early they come.
    const std::size_t most_cut = scales.spell_s > 0 ? 0 : std::min(before_outages, samples.size() / 4);
    const auto steady = std::span(samples).subspan(warm_up_cells(samples, most_cut));
    const double generations = cell_size * double(steady.size());
    const double count = std::min({sum_of(steady).time / batch_s, generations / fewest_generations_in_a_batch,
                                   double(steady.size()), double(usual_batches)});
    part.batches = joined(steady, std::size_t(count));
    return part;
}

std::optional<SteadyRate> steady_rate(const std::vector<SteadyPart>& runs, const channel::TimeScales& scales,
                                      bool feedback) {
    std::vector<std::vector<RatioSample>> batches;
    std::vector<RatioSample> all;
    for (const SteadyPart& run : runs) {
        if (run.batches.empty()) return {};
        const std::size_t share = std::max<std::size_t>(2, (usual_batches + runs.size() - 1) / runs.size());
        batches.push_back(joined(run.batches, std::min(run.batches.size(), share)));
        all.insert(all.end(), batches.back().begin(), batches.back().end());
    }
    const RatioSample sum = sum_of(all);
    const double rate = sum.amount / sum.time;
    if (are_correlated(batches, rate, 2.33)) {
        all.clear();
        for (std::vector<RatioSample>& run : batches) {
            run = joined(run, (run.size() + 1) / 2);
            all.insert(all.end(), run.begin(), run.end());
        }
        // Ten batches could not reach the first bar even with a pure drift.
        if (are_correlated(batches, rate, 1.65)) return {};
    }
    if (all.size() < fewest_batches || sum.time < fewest_spells * scales.spell_period_s) return {};

    double half = ratio_interval(all).value_or(Interval{})[1] - rate;
    // What was never seen may still happen three times in so many generations, and cost one each time.
    const double mishaps = scales.mishaps_a_second * sum.time;
    if (mishaps > 0 && (mishaps < few_mishaps || !feedback || sum.amount < few_mishaps))
        half = std::max(half, 3 / sum.time);
    return SteadyRate{rate, {std::max(0.0, rate - half), rate + half}};
}

}  // namespace lrpcsim::app
