#include "apps/study/statistics/steady.hpp"

#include <algorithm>
#include <cmath>
#include <span>
#include <utility>

namespace lrpcsim::app {
namespace {

constexpr std::size_t usual_batches = 20;
constexpr std::size_t fewest_batches = 8;
constexpr double fewest_generations_in_a_batch = 4;
constexpr double fewest_bursts = channel::LinkModel::Bursts::fewest_periods;
constexpr double few_impairments = 30;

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

std::vector<RatioSample> steps_of(const channel::Tally& run) {
    std::vector<RatioSample> samples;
    for (const channel::TimeSeries::Step& step : run.series.steps)
        samples.push_back({step.useful / double(run.sinks.size()), run.series.step_s});
    return samples;
}

// A generation's cost is the time until the source opens the next, so the last cell, which drains, has none.
std::vector<RatioSample> cells_of(const channel::Tally& run) {
    const std::vector<channel::Timeline::Cell>& cells = run.timeline.cells();
    std::vector<RatioSample> samples;
    for (std::size_t i = 0; i + 1 < cells.size(); ++i)
        samples.push_back({cells[i].delivered / double(run.sinks.size()), cells[i + 1].opened_s - cells[i].opened_s});
    return samples;
}

}  // namespace

// Von Neumann's estimate of a variance, which a slow drift hardly raises.
Interval interval_over_time(const channel::Tally& run) {
    constexpr double student_factor = 2.16;  // 20 batches give about 13 degrees of freedom
    const std::vector<RatioSample> batches = joined(steps_of(run), usual_batches);
    double squares = 0;
    for (std::size_t i = 1; i < batches.size(); ++i) squares += std::pow(batches[i].amount - batches[i - 1].amount, 2);
    const RatioSample sum = sum_of(batches);
    const double half = student_factor * std::sqrt(usual_batches * squares / (2 * (usual_batches - 1)));
    return {std::max(0.0, sum.amount - half) / sum.time, (sum.amount + half) / sum.time};
}

double SteadyPart::generations_wanted(std::size_t replications) const {
    const auto runs = double(replications);
    return 2 * (filling + std::max(std::ceil(2.0 * fewest_batches / runs) * batch, bursts / runs));
}

SteadyPart steady_part(const channel::Tally& run, const channel::TimeScales& scales) {
    const bool is_timed = !run.series.steps.empty();
    const std::vector<RatioSample> cells = is_timed ? steps_of(run) : cells_of(run);
    const double cell_size =
        is_timed ? std::min(double(run.generations) / double(cells.size()), run.series.step_s / scales.generation_s)
                 : double(run.timeline.generations_in_a_cell());
    const bool has_latency = !run.latencies.buckets.empty();
    const double filling_s = std::max(2 * scales.round_trip_s, has_latency ? 1.5 * run.latencies.quantile(0.95) : 0);
    const double batch_s =
        std::max({2 * scales.round_trip_s, has_latency ? run.latencies.mean() : 0, 4 * scales.burst_s});
    const double generation_s =
        std::max(scales.generation_s, sum_of(cells).time / (cell_size * double(cells.size() + 1)));
    SteadyPart part{{},
                    filling_s / generation_s,
                    std::max(batch_s / generation_s, fewest_generations_in_a_batch),
                    fewest_bursts * scales.burst_period_s / generation_s};

    std::vector<RatioSample> samples;
    std::size_t before_outages = 0;
    for (double time_s = 0; const RatioSample& cell : cells) {
        if (std::exchange(time_s, time_s + cell.time) < filling_s) continue;
        samples.push_back(cell);
        before_outages += time_s + filling_s < scales.first_outage_s ? 1 : 0;
    }
    if (samples.empty() || sum_of(samples).time <= 0) return part;
    // Bursts and outages are part of what is measured, however early they come.
    const std::size_t most_cut = scales.burst_s > 0 ? 0 : std::min(before_outages, samples.size() / 4);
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
    if (all.size() < fewest_batches || sum.time < fewest_bursts * scales.burst_period_s) return {};

    double half = ratio_interval(all).value_or(Interval{})[1] - rate;
    // What was never seen may still happen three times in so many generations, and cost one each time.
    const double impairments = scales.impairments_a_second * sum.time;
    if (impairments > 0 && (impairments < few_impairments || !feedback || sum.amount < few_impairments))
        half = std::max(half, 3 / sum.time);
    return SteadyRate{rate, {std::max(0.0, rate - half), rate + half}};
}

}  // namespace lrpcsim::app
