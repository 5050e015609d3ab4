#pragma once

#include "apps/views/report/charts.hpp"

namespace lrpcsim::app {

// A horizontal bar for each row, in the order given, with its figure at the right.
struct BarChart {
    struct Row {
        std::string name;
        std::string figure;
        std::string hint;
        double value = 0;
        std::optional<std::array<double, 2>> interval;
        bool is_rough = false;  // its bar is drawn hollow
    };
    // A dashed line across the bars, which steps where rows have different values.
    struct Limit {
        std::string name;
        std::string colour;
        std::vector<double> values;  // for each row
    };

    Axis axis;
    std::vector<Row> rows;
    std::vector<Limit> limits;

    std::string svg() const;
};

}  // namespace lrpcsim::app
