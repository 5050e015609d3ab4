#include "apps/views/report/label_space.hpp"

#include <algorithm>
#include <cmath>

namespace lrpcsim::app {

bool LabelSpace::has_room_for(const Box& box) const {
    const auto& [centre, half] = box;
    if (centre.x < half.x || centre.y < half.y || centre.x + half.x > size_.x || centre.y + half.y > size_.y)
        return false;
    return std::ranges::none_of(boxes_, [&](const Box& other) {
        return std::abs(other.centre.x - box.centre.x) < other.half.x + box.half.x &&
               std::abs(other.centre.y - box.centre.y) < other.half.y + box.half.y;
    });
}

// They meet unless they lie apart along x, along y, or across the line.
bool LabelSpace::is_crossed(const Box& box, double margin) const {
    return std::ranges::any_of(lines_, [&](const Line& line) {
        const Spot reach{(line.to.x - line.from.x) / 2, (line.to.y - line.from.y) / 2};
        const Spot apart{line.from.x + reach.x - box.centre.x, line.from.y + reach.y - box.centre.y};
        return std::abs(apart.x) < box.half.x + margin + std::abs(reach.x) &&
               std::abs(apart.y) < box.half.y + margin + std::abs(reach.y) &&
               std::abs(apart.x * reach.y - apart.y * reach.x) < box.half.x * std::abs(reach.y) +
                                                                     box.half.y * std::abs(reach.x) +
                                                                     margin * std::hypot(reach.x, reach.y);
    });
}

}  // namespace lrpcsim::app
