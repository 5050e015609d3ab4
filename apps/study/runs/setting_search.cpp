#include "apps/study/runs/setting_search.hpp"

#include "apps/scenario/search/neighbours.hpp"
#include "apps/scenario/search/starting_points.hpp"
#include "apps/scenario/tuning.hpp"

namespace lrpcsim::app {
namespace {

constexpr std::size_t last_level = 3;
constexpr double usual_precision = 0.01;
// A search may do this much work, or more on a large network. One trial may take a share of it.
constexpr double least_search_work = 2, trial_share = 0.25;
// Longer trials are dear, so they wait until the short ones have shown where the best lies. After the coarse steps
// there are this many stages of them, and after the fine steps as many as it takes.
constexpr std::size_t coarse_heats = 2;
// With precision = "auto", the runs that are reported may take this share of that work beside.
constexpr double reported_share = 0.5;
// The trials that run side by side. More would keep more threads busy, but could not learn from each other.
constexpr std::size_t stage_width = 3;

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

// A run that is not steady is unfair to its settings if the time to drain the network counts, and kind if not.
Goodput unsteady_goodput(const Entry& candidate, const EntryTotal& total, double opening_s) {
    const double whole = whole_run_goodput(candidate, total), delivered = total.delivered[0].amount;
    const double optimistic = std::max(whole, whole * total.tally.seconds / opening_s);
    const double sampling_error = (2 * std::sqrt(delivered * (1 - delivered / double(total.tally.generations))) + 3) *
                                  candidate.scheme->data_bits() / opening_s;
    return {whole, {whole / 2, optimistic + sampling_error}};
}

// The most that a scheme could carry with packets that were all data.
double limit_bps(const Entry& entry, bool has_one_size) {
    const bool rank_bound_holds = has_one_size || !entry.network->has_errors_by_generation();
    double bps = rank_bound_holds ? entry.rank_bound_bps.value_or(entry.bound_bps) : entry.bound_bps;
    // Each packet of an attacker must be replaced, and under a guard outvoted too.
    if (entry.honest_bound_bps)
        bps = std::min(bps, *entry.honest_bound_bps -
                                (entry.scheme->counts_suspects() ? entry.bound_bps - *entry.honest_bound_bps : 0));
    return bps;
}

}  // namespace

SettingSearch::SettingSearch(const Entry& entry, bool keeps_feedback)
    : entry_(entry),
      space_(entry.tuning->space()),
      outlook_(space_),
      keeps_feedback_(keeps_feedback),
      tolerance_(std::clamp(entry.precision.value_or(usual_precision), 0.003, 0.1)),
      without_feedback_(space_.is_free().feedback ? 1 - tolerance_ : 1),
      most_work_(entry.search_effort * std::max(least_search_work, work_of_a_large_search(entry))) {
    // Where the bound is zero, any one point shows that.
    has_tried_last_resorts_ = entry.bound_bps == 0;
    const std::vector<Point> starts =
        entry.bound_bps > 0 ? starting_points(space_, outlook_) : std::vector{cheapest_point(space_, outlook_)};
    waiting_.assign(starts.begin(), starts.end());
}

void SettingSearch::add(std::size_t point, RunResult result) {
    Tried& tried = points_.at(point);
    const TrialReport report = result.trial;
    ++trials_;
    work_ += report.work;
    lacked_work_ |= report.end == TrialReport::too_costly;
    tried.doubt = 0;
    if (report.end == TrialReport::impossible || (report.end == TrialReport::too_costly && tried.total)) return;
    const Entry& candidate = entry_.candidate_with(tried.trial.settings);
    bounds_.emplace(&candidate.scheme->shape().ring, limit_bps(candidate, !space_.is_free().size));
    tried.is_possible = true;
    tried.work = report.work;
    tried.generations = report.generations;
    tried.is_wrong = report.end == TrialReport::wrong_data;
    if (report.end != TrialReport::complete || result.tally.generations == 0) {
        const double bps = tried.is_wrong ? 0 : report.goodput_bps;
        tried.goodput = {bps, {bps, bps}};
        return;
    }
    EntryTotal& total = tried.total.emplace();
    total.add(std::move(result));
    const std::optional<Goodput> steady =
        candidate.is_transient() ? transient_goodput(candidate, total) : steady_goodput(candidate, total);
    const Goodput found =
        steady.value_or(unsteady_goodput(candidate, total, trial_seconds(candidate, tried.trial.level)));
    // Settings that deliver nothing are the slowest to simulate, and smaller generations would show any way through.
    if (tried.trial.level < last_level && found.value > 0 && !is_window_limited(candidate, total))
        tried.doubt = steady ? relative_half_width(candidate, *steady) : HUGE_VAL;
    // Feedback delivers every generation to every sink, so it is given up only for a clear gain at the worst sink.
    const double weight = space_.is_free().feedback && !candidate.traffic.feedback
                              ? without_feedback_ * worst_sink_share(candidate, total.tally)
                              : 1;
    tried.goodput = {weight * found.value, {weight * found.interval[0], weight * found.interval[1]}};
}

// If no settings work, the first that deliver wrong data show why, or else those that deliver nothing most cheaply.
std::size_t SettingSearch::best() const {
    const auto merit = [](const Tried& one) {
        return std::tuple(one.is_possible, one.goodput.value,
                          one.goodput.value > 0 || one.is_wrong ? 0 : -one.work / one.generations);
    };
    return std::size_t(std::ranges::max_element(points_, {}, merit) - points_.begin());
}

const EntryTotal* SettingSearch::best_total() const {
    if (points_.empty()) return nullptr;
    const std::optional<EntryTotal>& total = points_[best()].total;
    return total ? &*total : nullptr;
}

double SettingSearch::affordable_generations() const {
    return reported_share * most_work_ / points_[best()].work * points_[best()].generations;
}

double SettingSearch::further_trials_expected() const {
    return end_.empty() ? std::max(5.0, 30 - double(trials_)) : 0;
}

double SettingSearch::tolerance_bps() const {
    return tolerance_ * std::max(points_[best()].goodput.value, entry_.bound_bps / 20);
}

// What settings could reach if nothing but the bound and their own overhead held them back.
double SettingSearch::ceiling_bps(const SettingSpace::Sizes& sizes) const {
    const auto bound = bounds_.find(sizes.ring);
    // Without feedback, the better sinks can get more than the bound, which is the worst one's.
    const bool bound_holds =
        sizes.fixed_packets == 0 || space_.is_free().feedback || entry_.network->sinks().size() == 1;
    double bps = bound != bounds_.end() && bound_holds ? bound->second * sizes.data_share : HUGE_VAL;
    if (entry_.traffic.rate_bps > 0) bps = std::min(bps, entry_.offered_bps());
    if (sizes.fixed_packets == 0 || entry_.network->folded) return bps;
    double sent_bps = 0;
    for (const channel::LinkSpec& link : entry_.network->links)
        sent_bps += link.from == entry_.network->source() ? link.rate_bps : 0;
    return std::min(bps, sent_bps * sizes.data_share * double(sizes.data_packets) / double(sizes.fixed_packets));
}

bool SettingSearch::is_worth_trying(const Point& point, const Json& settings) {
    if ((keeps_feedback_ && space_.is_free().feedback && point.packets > 0) || known_.contains(json_text(settings)))
        return false;
    const std::optional<SettingSpace::Sizes> sizes = space_.sizes(settings);
    if (!sizes) return false;
    if (has_found_a_way()) {
        const Goodput& leading = points_[best()].goodput;
        const double handicap = point.packets > 0 ? without_feedback_ : 1;
        if (handicap * ceiling_bps(*sizes) < (leading.value + leading.interval[0] + tolerance_bps()) / 2) return false;
    }
    const double drawing = space_.type().code_family.empty() ? 0 : drawing_work(sizes->code);
    if (drawing > trial_share * most_work_) return !(lacked_work_ = true);
    work_ += drawing;
    return true;
}

std::vector<std::size_t> SettingSearch::first_trials() {
    std::vector<std::size_t> stage;
    // The first trial runs alone, since its result may rule out all the others.
    for (const std::size_t width = points_.empty() ? 1 : stage_width; !waiting_.empty() && stage.size() < width;
         waiting_.pop_front()) {
        const Json settings = space_.settings(waiting_.front());
        if (!is_worth_trying(waiting_.front(), settings)) continue;
        known_.insert(json_text(settings));
        stage.push_back(points_.size());
        points_.push_back({waiting_.front(), {settings}});
    }
    return stage;
}

// A point stays in the race for as long as it may be clearly better than the best.
std::vector<std::size_t> SettingSearch::longer_trials() {
    if (!has_found_a_way() || heats_ == 0) return {};
    --heats_;
    const std::size_t leader = best();
    const Tried& leading = points_[leader];
    const auto can_go_on = [&](const Tried& one) {
        return one.doubt > tolerance_ && 4 * one.work < std::min(trial_share * most_work_, (last_work_ - work_) / 2);
    };
    std::vector<std::size_t> stage;
    bool has_rival = false;
    for (std::size_t point = 0; point < points_.size(); ++point) {
        const Tried& one = points_[point];
        if (point == leader || one.goodput.interval[1] <= leading.goodput.interval[0] + tolerance_bps()) continue;
        has_rival = true;
        // The leader goes first, since a better figure for it may end the race for many.
        if (can_go_on(one) && (!can_go_on(leading) || one.trial.level < leading.trial.level)) stage.push_back(point);
    }
    std::ranges::stable_sort(stage, std::greater(), [&](std::size_t point) { return points_[point].goodput.value; });
    stage.resize(std::min(stage.size(), stage_width));
    if (stage.empty() && has_rival && can_go_on(leading)) stage.push_back(leader);
    for (const std::size_t point : stage) ++points_[point].trial.level;
    return stage;
}

void SettingSearch::look_around(std::size_t centre, bool is_coarse) {
    if (std::exchange(centre_, centre) != centre) lacked_work_ = false;
    is_coarse_ = is_coarse;
    heats_ = is_coarse ? coarse_heats : SIZE_MAX;
    const Tried& tried = points_[centre];
    const std::vector<Point> points = neighbours(space_, outlook_, tried.point, is_coarse,
                                                 entry_.candidate_with(tried.trial.settings).plan.omits_bad_links);
    waiting_.assign(points.begin(), points.end());
}

// Called when no trial is waiting. Returns why the search ends, or nothing if there are more points to try.
std::string_view SettingSearch::move_on() {
    if (!has_found_a_way()) {
        if (std::exchange(has_tried_last_resorts_, true)) return SearchSummary::hopeless;
        for (const Point& point : last_resorts(space_, outlook_)) waiting_.push_back(point);
    } else if (!centre_ || points_[best()].goodput.value > points_[*centre_].goodput.value * (1 + tolerance_ / 3)) {
        // Without that margin, noise alone would move the centre about on a plateau for ever.
        look_around(best(), true);
    } else if (is_coarse_) {
        look_around(*centre_, false);
    } else if (!lacked_work_ && !std::exchange(is_polishing_, true)) {
        // As much work again goes into telling close settings apart, so that chance does not rank close schemes.
        last_work_ = std::min(most_work_, 2 * work_);
        tolerance_ /= 2.5;
        look_around(best(), true);
    } else {
        return is_polishing_ ? SearchSummary::converged : SearchSummary::work;
    }
    return {};
}

std::vector<std::size_t> SettingSearch::next_stage() {
    std::vector<std::size_t> stage;
    while (stage.empty() && end_.empty()) {
        if (!points_.empty() && (is_stopped_ || work_ >= last_work_)) {
            end_ = is_polishing_       ? SearchSummary::converged
                   : is_stopped_       ? SearchSummary::time
                   : has_found_a_way() ? SearchSummary::work
                                       : SearchSummary::hopeless;
            break;
        }
        // A clear gain moves the centre at once.
        if (centre_ && points_[best()].goodput.interval[0] > points_[*centre_].goodput.interval[1] + tolerance_bps())
            look_around(best(), true);
        stage = first_trials();
        if (stage.empty()) stage = longer_trials();
        if (stage.empty()) end_ = move_on();
    }
    // The scenario's loading has found some settings to be possible, whatever their cost.
    if (points_.empty()) points_.push_back({{}, {entry_.tuned}});
    const double bar_bps = points_[best()].goodput.interval[0];
    for (const std::size_t point : stage) {
        points_[point].trial.bar_bps = point == best() ? 0 : bar_bps;
        points_[point].trial.most_work = trial_share * most_work_;
    }
    return stage;
}

}  // namespace lrpcsim::app
