#include "apps/study/runs/setting_search.hpp"

#include "apps/scenario/tuning.hpp"
#include "apps/study/jobs/stop.hpp"
#include "apps/text/input_error.hpp"
#include "apps/text/limits.hpp"

namespace lrpcsim::app {
namespace {

// The source's packets in a first trial, which tell goodput within a few percent on a usual network.
constexpr double first_trial_packets = 1200;
// A steady rate needs eight batches after the warm-up, each of two round trips and four generations.
constexpr double first_trial_batches = 12;
constexpr std::size_t last_level = 3;
constexpr double usual_precision = 0.01;

// For how long a trial opens generations. A count of them would let hopeless settings take the most work.
channel::Time trial_time(const Entry& candidate, const channel::Session& session, std::size_t level) {
    const channel::TimeScales& scales = candidate.scales;
    const double batch_s =
        std::max({2 * scales.round_trip_s, 4 * scales.generation_s, 4 * scales.burst_s, scales.burst_period_s});
    const channel::DataClock& clock = session.data_clock();
    const double packet_s = std::max(session.packet_bits() / session.first_plan().source_bps,
                                     channel::to_seconds(clock.generation_time()) / double(clock.packets()));
    const double first_s = std::max(first_trial_packets * packet_s, first_trial_batches * batch_s);
    return channel::from_seconds(
        std::min(std::ldexp(first_s, 2 * int(level)), channel::to_seconds(channel::longest_run) / 4));
}

channel::Tally run_trial(const Entry& candidate, const channel::Session& session, const channel::Content& content) {
    return channel::simulate(
        session, content, [](const channel::Record&) { throw_if_stopped(); }, candidate.payloads);
}

// Where links change, only the whole duration tells, so a higher level has more replications. Each is a batch.
RunResult transient_trial(const Entry& candidate, std::size_t level) {
    RunResult result;
    for (std::size_t replication = 0; replication <= 2 * level; ++replication) {
        const channel::Session session = candidate.session(replication, true);
        EntryTotal one;
        one.add({run_trial(
            candidate, session,
            channel::random_content_for(session.scheme(), candidate.network->duration, session.content_seed()))});
        result.tally.add(one.tally);
        result.steady.batches.push_back(one.useful.front());
    }
    return result;
}

// A single run has no interval, so it is given the luck of as many independent generations, as if half had failed.
Goodput transient_goodput(const Entry& candidate, const EntryTotal& total) {
    const double value = whole_run_goodput(candidate, total), bits = candidate.scheme->data_bits();
    const double sampling_error = candidate.scales.impairments_a_second > 0
                                      ? std::sqrt(double(total.tally.generations)) * bits / total.tally.seconds
                                      : 0;
    const std::optional<Interval> ends = ratio_interval(total.steady.front().batches);
    return {value, ends ? Interval{(*ends)[0] * bits, (*ends)[1] * bits}
                        : Interval{value - sampling_error, value + sampling_error}};
}

}  // namespace

RunResult trial_of(const Entry& entry, const SettingSearch::Trial& trial) {
    try {
        const Entry& candidate = entry.candidate(trial.point);
        if (candidate.is_transient()) return transient_trial(candidate, trial.level);
        const channel::Session session = candidate.session(0, true);
        channel::Content content =
            channel::random_content(session.scheme(), limits::generations, session.content_seed());
        content.until = trial_time(candidate, session, trial.level);
        content.counts_until_then = session.data_clock().has_rate();
        RunResult result{run_trial(candidate, session, content)};
        result.steady = steady_part(result.tally, candidate.scales);
        return result;
    } catch (const InputError&) {
        return {};
    } catch (const ParameterError&) {
        return {};
    }
}

SettingSearch::SettingSearch(const Entry& entry)
    : entry_(entry), tolerance_(std::clamp(entry.precision.value_or(usual_precision), 0.003, 0.1)) {}

void SettingSearch::add(const Trial& trial, RunResult result) {
    Score& score = scores_.at(trial.point) = {trial.level};
    if (result.tally.generations == 0) return;
    const Entry& candidate = entry_.candidate(trial.point);
    const double opening_s = channel::to_seconds(trial_time(candidate, candidate.session(0, true), trial.level));
    EntryTotal total;
    total.add(std::move(result));
    const std::optional<Goodput> steady =
        candidate.is_transient() ? transient_goodput(candidate, total) : steady_goodput(candidate, total);
    // A run that is not steady is unfair to its settings if the time to drain the network counts, and kind if not.
    const double whole = whole_run_goodput(candidate, total), delivered = total.delivered[0].amount;
    const double optimistic = std::max(whole, whole * total.tally.seconds / opening_s);
    const double sampling_error = (2 * std::sqrt(delivered * (1 - delivered / double(total.tally.generations))) + 3) *
                                  candidate.scheme->data_bits() / opening_s;
    score.goodput = steady.value_or(Goodput{whole, {whole / 2, optimistic + sampling_error}});
    score.is_possible = true;
    // Settings that deliver nothing are the slowest to simulate, and smaller generations would show any way through.
    score.is_settled = trial.level == last_level || whole == 0 || is_window_limited(candidate, total) ||
                       (steady && relative_half_width(candidate, *steady) <= tolerance_);
    // Settings under which wrong data gets through are the last choice.
    if (total.tally.outcomes().corrupted > 0 &&
        (candidate.scheme->has_checksum() || channel::scheme_type(candidate.kind).weighs_evidence))
        score = {trial.level, {0, {0, 0}}, true, true};
}

std::size_t SettingSearch::best() const {
    return std::ranges::max_element(
               scores_, {}, [](const auto& one) { return std::pair(one.second.is_possible, one.second.goodput.value); })
        ->first;
}

double SettingSearch::further_trials_expected() const {
    return has_ended_ ? 0 : std::max(10.0, 50 - 1.5 * double(scores_.size()));
}

// A point stays in the race for as long as it may be clearly better than the best.
std::vector<SettingSearch::Trial> SettingSearch::longer_trials() const {
    const std::size_t leader = best();
    const Score& leading = scores_.at(leader);
    const double bar =
        leading.goodput.interval[0] + tolerance_ * std::max(leading.goodput.value, entry_.bound_bps / 20);
    std::vector<Trial> trials;
    bool has_rival = false;
    for (const auto& [point, score] : scores_) {
        if (point == leader || !score.is_possible || score.goodput.interval[1] <= bar) continue;
        has_rival = true;
        // The leader goes first, since a better figure for it may end the race for many.
        if (!score.is_settled && (leading.is_settled || score.level < leading.level))
            trials.push_back({point, score.level + 1});
    }
    if (trials.empty() && has_rival && !leading.is_settled) trials.push_back({leader, leading.level + 1});
    return trials;
}

std::vector<SettingSearch::Trial> SettingSearch::first_trials(const std::vector<std::size_t>& points) {
    std::vector<Trial> trials;
    for (const std::size_t point : points) {
        if (scores_.try_emplace(point).second) trials.push_back({point, 0});
    }
    return trials;
}

std::vector<SettingSearch::Trial> SettingSearch::next_stage() {
    const SettingSpace& space = entry_.tuning->space();
    std::vector<Trial> trials = scores_.empty() ? first_trials(space.starts()) : longer_trials();
    while (trials.empty()) {
        // Noise alone would move the centre about on a plateau for ever.
        if (steps_ == 0 || scores_[best()].goodput.value > scores_[centre_].goodput.value * (1 + tolerance_ / 3)) {
            centre_ = best();
            steps_ = 2;
        } else if (--steps_ == 0) {
            has_ended_ = true;
            break;
        }
        trials = first_trials(space.neighbours(centre_, steps_));
    }
    return trials;
}

}  // namespace lrpcsim::app
