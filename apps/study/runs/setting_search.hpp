#pragma once

#include <deque>
#include <map>

#include "apps/scenario/search/link_outlook.hpp"
#include "apps/study/runs/trial.hpp"

namespace lrpcsim::app {

// Finds the point of an entry's SettingSpace with the highest goodput, by a pattern search. It compares the starting
// points, and then the neighbours of the best point, first by coarse steps and then by fine ones, until none is better
// or its work is spent. Close rivals get longer trials. Each stage depends only on earlier results, so threads and
// resuming change nothing.
class SettingSearch {
  public:
    // With `keeps_feedback`, it never gives up feedback, so that a file can arrive whole.
    explicit SettingSearch(const Entry& entry, bool keeps_feedback = false);

    // The numbers of the points to try next, once the last stage's results have all been added. Points are numbered in
    // the order in which they are first tried. The stage is empty when the search has ended.
    std::vector<std::size_t> next_stage();
    // The latest trial of a point.
    const Trial& trial(std::size_t point) const { return points_.at(point).trial; }
    void add(std::size_t point, RunResult result);
    // Ends the search after the present stage.
    void stop() { is_stopped_ = true; }

    std::size_t best() const;
    // The last whole trial of the best point; null if there has been none.
    const EntryTotal* best_total() const;
    // How many generations the best point can be given, if their work is to be limited too.
    double affordable_generations() const;
    bool has_found_a_way() const { return !points_.empty() && points_[best()].goodput.value > 0; }
    SearchSummary summary() const { return {0, trials_, std::string(end_)}; }
    double further_trials_expected() const;

  private:
    struct Tried {
        Point point;
        Trial trial;
        Goodput goodput{0, {0, 0}};               // as it counts in the search
        double work = HUGE_VAL, generations = 1;  // of the latest trial
        bool is_possible = false, is_wrong = false;
        double doubt = 0;  // the relative half-width of its interval; 0 if a longer run would tell no more
        std::optional<EntryTotal> total;
    };

    double tolerance_bps() const;
    double ceiling_bps(const SettingSpace::Sizes& sizes) const;
    bool is_worth_trying(const Point& point, const Json& settings);
    std::vector<std::size_t> first_trials();
    std::vector<std::size_t> longer_trials();
    void look_around(std::size_t centre, bool is_coarse);
    std::string_view move_on();

    const Entry& entry_;
    const SettingSpace& space_;
    LinkOutlook outlook_;
    bool keeps_feedback_;
    double tolerance_;         // a gain of less than this share is not worth a search
    double without_feedback_;  // the weight of a goodput for which the search gave feedback up
    double most_work_;
    double work_ = 0, last_work_ = most_work_;  // so far, and when the search must end
    std::vector<Tried> points_;
    std::set<std::string> known_;           // the settings that have been tried
    std::map<const Ring*, double> bounds_;  // on the goodput of packets that are all data
    std::deque<Point> waiting_;
    std::optional<std::size_t> centre_;  // the point whose neighbours are being tried; empty while the starts are
    bool is_coarse_ = true, is_polishing_ = false;
    std::size_t heats_ = 0;  // the stages of longer trials that may come before the next move
    bool has_tried_last_resorts_ = false;
    bool lacked_work_ = false;  // for some neighbour of the centre
    bool is_stopped_ = false;
    std::size_t trials_ = 0;
    std::string_view end_;  // as in SearchSummary; empty while the search goes on
};

}  // namespace lrpcsim::app
