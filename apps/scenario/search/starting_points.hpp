#pragma once

#include "apps/scenario/search/link_outlook.hpp"

namespace lrpcsim::app {

// Points from which to search, in each region where the best may lie. The first are the most usual.
std::vector<Point> starting_points(const SettingSpace& space, const LinkOutlook& outlook);

// The point that is quickest to simulate.
Point cheapest_point(const SettingSpace& space, const LinkOutlook& outlook);

// Points that may deliver something where all of those deliver nothing.
std::vector<Point> last_resorts(const SettingSpace& space, const LinkOutlook& outlook);

}  // namespace lrpcsim::app
