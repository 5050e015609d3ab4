#pragma once

#include <array>
#include <cmath>
#include <optional>
#include <string>
#include <vector>

namespace lrpcsim::app {

struct Axis {
    std::string label;
    bool logarithmic = false;
    bool whole_numbers = false;
    std::vector<std::string> categories;  // if any, a value is an index into them
    bool exponents = false;               // a value x stands for 10^x, which may be too small for a double
    double most = HUGE_VAL;               // no tick lies beyond it
};

inline Axis percent_axis(const std::string& label) {
    return {.label = label, .most = 100};
}

struct LineChart {
    struct Sample {
        double x;
        double y;
        std::optional<std::array<double, 2>> interval;
        bool only_upper_limit = false;  // nothing was seen, which a logarithmic axis cannot show
        bool is_rough = false;          // its marker is drawn hollow
        std::string figure;             // for its hint, if y alone does not say enough
    };
    struct Series {
        std::string name;  // empty to leave it out of the legend
        std::string colour;
        std::optional<std::size_t> marker;
        bool joined = true;
        bool dashed = false;
        bool hollow = false;
        std::vector<Sample> samples;
    };

    std::string title;
    Axis x;
    Axis y;
    std::vector<Series> series;
    double y_floor = -HUGE_VAL;  // lines are cut off below this

    double headroom = 1;  // keeps a line at the largest value off the frame

    std::string svg() const;
};

// A horizontal bar for each row, made of the shares of its parts.
struct ShareChart {
    struct Part {
        std::string name;
        std::string colour;
    };
    struct Row {
        std::string name;
        std::vector<double> counts;
    };

    std::string title;
    std::string label;
    std::vector<Part> parts;
    std::vector<Row> rows;

    std::string svg() const;
};

}  // namespace lrpcsim::app
