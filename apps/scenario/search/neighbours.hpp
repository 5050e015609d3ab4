#pragma once

#include "apps/scenario/search/link_outlook.hpp"

namespace lrpcsim::app {

// The points that differ from `centre` in one setting, and in those that must follow it. With `is_coarse` a setting
// about doubles or halves, and otherwise it takes a small step. Those that most often gain come first.
// `omits_links` says whether the centre's plan left out a bad link.
std::vector<Point> neighbours(const SettingSpace& space, const LinkOutlook& outlook, const Point& centre,
                              bool is_coarse, bool omits_links);

}  // namespace lrpcsim::app
