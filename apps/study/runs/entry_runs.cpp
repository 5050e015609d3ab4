#include "apps/study/runs/entry_runs.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace lrpcsim::app {
namespace {

// Without `precision`, a setting that is not steady yet may have this many times the scenario's generations.
constexpr double longest_trial = 64;
constexpr std::size_t most_added_replications = 64;

}  // namespace

EntryRuns::EntryRuns(const Entry& entry, std::size_t index, bool fixed_length)
    : entry_(entry),
      index_(index),
      fixed_length_(fixed_length || entry.network->duration > 0),
      has_file_(fixed_length),
      replications_(entry.replications) {
    for (std::size_t i = 0; i < entry.candidates.size(); ++i) {
        // A short first heat rules out the worst settings, which are also the slowest to simulate.
        const Entry& candidate = entry.candidates[i];
        const double heat = 64 + 40 * candidate.scales.round_trip_s / candidate.scales.generation_s;
        contenders_[i].generations = channel::GenerationId(std::min<double>(candidate.generations, heat));
        missing_.insert({index, i, 0, contenders_[i].generations, true});
    }
    if (entry.tuning) {
        search_.emplace(entry, has_file_);
        advance_search();
    } else if (missing_.empty()) {
        start_replications(entry.generations);
    }
}

void EntryRuns::advance_search() {
    for (const std::size_t point : search_->next_stage())
        missing_.insert({index_, point, 0, channel::GenerationId(search_->trial(point).level), true});
    if (!missing_.empty()) return;
    chosen_ = search_->best();
    was_hurried_ |= search_->summary().end == SearchSummary::time;
    start_replications(chosen().generations);
}

const Entry& EntryRuns::chosen() const {
    return search_ ? entry_.candidate_with(search_->trial(search_->best()).settings) : entry_.candidate(chosen_);
}

void EntryRuns::hurry() {
    is_hurried_ = true;
    if (search_) search_->stop();
}

double EntryRuns::affordable_generations() const {
    return search_ && entry_.has_auto_precision ? search_->affordable_generations() : HUGE_VAL;
}

// Settings that a search has chosen get no rank if they deliver nothing or wrong data, so their rate need not be exact.
bool EntryRuns::gives_up_precision() {
    const std::optional<Goodput> goodput = steady_goodput(chosen(), total_);
    const channel::OutcomeCounts outcomes = total_.tally.outcomes();
    const bool is_useless =
        search_ && (whole_run_goodput(chosen(), total_) == 0 || (outcomes.corrupted > 0 && must_be_right(chosen())));
    const bool is_short = goodput && relative_half_width(chosen(), *goodput) > entry_.precision.value_or(1);
    was_hurried_ |= is_hurried_ && is_short && !is_useless;
    const bool is_spent = affordable_generations() < 1.5 * double(total_.tally.generations);
    return gave_up_precision_ = is_useless || ((is_hurried_ || is_spent) && is_short);
}

void EntryRuns::start_replications(channel::GenerationId generations) {
    generations_ = generations;
    total_ = {};
    for (std::size_t i = 0; i < replications_; ++i) missing_.insert(reported(i));
}

void EntryRuns::add_replications() {
    const std::optional<Goodput> goodput = steady_goodput(chosen(), total_);
    const double shortfall = goodput ? relative_half_width(chosen(), *goodput) / entry_.precision.value_or(1) : 2;
    if (shortfall <= 1 || is_window_limited(chosen(), total_)) return;
    // One run's interval covers the links' changes too, so it does not tell how many are needed.
    const double growth = replications_ == 1 ? 3 : std::clamp(1.2 * shortfall * shortfall, 1.5, 3.0);
    const std::size_t wanted =
        std::min(most_added_replications, std::size_t(std::ceil(growth * double(replications_))));
    while (replications_ < wanted) missing_.insert(reported(replications_++));
}

// Runs are what threads share, so more generations come as more runs where that measures the same thing. But each run
// starts from an empty network, and any bias that this leaves shrinks only with its length. So the number of runs and
// their length both grow like the square root of the generations.
void EntryRuns::add_generations() {
    const Entry& entry = chosen();
    const auto asked = double(entry_.replications), runs = double(replications_), length = double(generations_);
    const double allowed = asked * entry.most_generations;
    const double wanted = std::min({allowed, runs * next_length(entry, total_, generations_),
                                    steady_goodput(entry, total_) ? affordable_generations() : HUGE_VAL});
    if (wanted < runs * (length + 1)) return;
    // Where a link would change during the longer run, more short runs would measure something else.
    const double longer_run_s = total_.tally.seconds / runs * wanted / (runs * length);
    if (entry.has_own_codes() || channel::to_seconds(entry.scales.first_change) < longer_run_s ||
        !steady_goodput(entry, total_))
        return start_replications(channel::GenerationId(wanted / runs));

    const double most_runs = std::max(asked, double(most_added_replications));
    double added = std::ceil(wanted / length) - runs;
    if (added > 1) added = 2 * std::ceil(added / 2);  // so that neither of two cores waits for the other
    if (runs + added <= std::min({most_runs, 4 * asked * length / entry.generations, allowed / length})) {
        while (double(replications_) < runs + added) missing_.insert(reported(replications_++));
        return;
    }
    const double most_parts =
        std::min({std::sqrt(wanted / asked / entry.generations), most_runs / asked, wanted / asked / (length + 1)});
    replications_ = entry_.replications * std::bit_floor(std::max<std::size_t>(1, std::size_t(most_parts)));
    start_replications(channel::GenerationId(
        std::min(std::ceil(wanted / double(replications_)), std::floor(allowed / double(replications_)))));
}

// `now` if that is long enough, or more would not help.
channel::GenerationId EntryRuns::next_length(const Entry& entry, const EntryTotal& total,
                                             channel::GenerationId now) const {
    if (fixed_length_ || is_window_limited(entry, total)) return now;
    double wanted = total.generations_wanted();
    if (const std::optional<Goodput> goodput = steady_goodput(entry, total)) {
        const double shortfall = entry.precision ? relative_half_width(entry, *goodput) / *entry.precision : 0;
        if (shortfall <= 1) return now;
        wanted = now * std::clamp(1.4 * shortfall * shortfall, 1.5, 16.0);
    }
    const double most = entry.precision ? entry.most_generations : std::min(1e9, longest_trial * entry.generations);
    return channel::GenerationId(std::min(wanted, most));
}

void EntryRuns::advance_race() {
    std::map<std::size_t, Goodput> scores;
    double least_of_best = 0;
    for (const auto& [i, contender] : contenders_) {
        const std::optional<Goodput> steady = steady_goodput(entry_.candidate(i), contender.total);
        // A short run flatters no scheme, but may well be unfair to it.
        const double whole = whole_run_goodput(entry_.candidate(i), contender.total);
        const bool ran_long = contender.total.tally.seconds > 100 * entry_.candidate(i).scales.round_trip_s;
        scores[i] = steady.value_or(Goodput{whole, {0, ran_long ? 2 * whole + entry_.bound_bps / 20 : HUGE_VAL}});
        least_of_best = std::max(least_of_best, scores[i].interval[0]);
    }
    std::erase_if(contenders_, [&](const auto& one) { return scores[one.first].interval[1] < least_of_best; });
    for (auto& [i, contender] : contenders_) {
        const Entry& candidate = entry_.candidate(i);
        channel::GenerationId next = next_length(candidate, contender.total, contender.generations);
        if (!candidate.precision && !fixed_length_) next = std::max(next, candidate.generations);
        next = channel::GenerationId(std::min<std::uint64_t>(next, std::uint64_t{4} * contender.generations));
        if (next > contender.generations && contenders_.size() > 1)
            missing_.insert({index_, i, 0, contender.generations = next, true});
    }
    if (!missing_.empty()) return;
    chosen_ =
        std::ranges::max_element(contenders_, {}, [&](const auto& one) { return scores[one.first].value; })->first;
    contenders_.clear();
    start_replications(chosen().generations);
}

bool EntryRuns::add(const Run& run, RunResult result) {
    missing_.erase(run);
    if (run.tunes && search_) {
        search_->add(run.candidate, std::move(result));
    } else if (run.tunes) {
        (contenders_.at(run.candidate).total = {}).add(std::move(result));
    } else {
        out_of_order_results_[run.replication] = std::move(result);
        while (out_of_order_results_.count(total_.delivered.size()) > 0)
            total_.add(std::move(out_of_order_results_.extract(total_.delivered.size()).mapped()));
    }
    if (!missing_.empty()) return false;
    if (run.tunes) {
        search_ ? advance_search() : advance_race();
    } else if (entry_.precision && !has_file_ && !gives_up_precision()) {
        entry_.network->duration > 0 ? add_replications() : add_generations();
    }
    return true;
}

}  // namespace lrpcsim::app
