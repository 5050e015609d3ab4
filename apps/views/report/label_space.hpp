#pragma once

#include <vector>

#include "apps/views/report/svg.hpp"

namespace lrpcsim::app {

// What is taken on a drawing, so that a label can go where it hides nothing.
class LabelSpace {
  public:
    struct Box {
        Spot centre;
        Spot half;  // of its width and height
    };

    explicit LabelSpace(Spot size = {}) : size_(size) {}

    void take(const Box& box) { boxes_.push_back(box); }
    void take_line(Spot from, Spot to) { lines_.push_back({from, to}); }

    // Whether it lies on the drawing, and clear of the boxes.
    bool has_room_for(const Box& box) const;
    // Whether a line passes within `margin` of it.
    bool is_crossed(const Box& box, double margin) const;

  private:
    struct Line {
        Spot from, to;
    };

    Spot size_;
    std::vector<Box> boxes_;
    std::vector<Line> lines_;
};

}  // namespace lrpcsim::app
