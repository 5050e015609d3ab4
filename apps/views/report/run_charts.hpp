#pragma once

#include "apps/study/results/crossover.hpp"
#include "apps/views/report/charts.hpp"

// The charts of a network study.
namespace lrpcsim::app {

// Whether each curve has one point only. The next three are then sorted bars, and else lines along the swept key.
bool is_by_scheme(const Curves& curves);
std::string goodput_svg(const Curves& curves, const Curves::Group& group, const std::vector<EntryResult>& entries);
std::string on_time_share_svg(const Curves& curves, const Curves::Group& group);
std::string latency_svg(const Curves& curves, const Curves::Group& group);

ShareChart outcome_chart(const Curves& curves, const Curves::Group& group);
// Over all points.
LineChart error_rank_chart(const std::vector<EntryResult>& entries);
ShareChart cause_chart(const std::vector<EntryResult>& entries);

}  // namespace lrpcsim::app
