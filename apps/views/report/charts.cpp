#include "apps/views/report/charts.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include <fmt/format.h>

#include "apps/text/text.hpp"
#include "apps/views/report/scale.hpp"
#include "apps/views/report/svg.hpp"
#include "apps/views/tables/table.hpp"

namespace lrpcsim::app {
namespace {

constexpr double chart_width = 680;
constexpr std::size_t longest_label = 48;
constexpr std::string_view middle = R"(text-anchor="middle")";
constexpr std::string_view at_the_end = R"(text-anchor="end")";
constexpr std::string_view grid_line = R"(stroke="#e2e2e2")";

std::string stroke(const LineChart::Series& series) {
    return fmt::format(R"(fill="none" stroke="{}" stroke-width="1.6"{})", series.colour,
                       series.dashed ? R"( stroke-dasharray="6 4")" : "");
}

std::string paint(const LineChart::Series& series, bool is_rough = false) {
    return fmt::format(R"(fill="{}" stroke="{}" stroke-width="1.3")",
                       series.hollow || is_rough ? "none" : series.colour, series.colour);
}

// A short bar with an arrow down from it.
void draw_upper_limit(Svg& svg, Spot at, std::string_view colour, std::string_view hint) {
    svg.path(fmt::format("M{:.1f} {:.1f}h10m-5 0v11m-3.5 -4.5l3.5 4.5l3.5 -4.5", at.x - 5, at.y),
             fmt::format(R"(fill="none" stroke="{}" stroke-width="1.3")", colour), hint);
}

void draw_series(Svg& svg, const LineChart::Series& series, const Scale& x, const Scale& y, bool has_exponents) {
    std::string steps;
    const LineChart::Sample* previous = nullptr;
    for (const LineChart::Sample& sample : series.samples) {
        if (!series.joined || sample.only_upper_limit) continue;
        // A line that comes up from below the axis starts where it crosses it.
        if (previous != nullptr && previous->y < y.low() && sample.y >= y.low()) {
            const double share = (y.low() - previous->y) / (sample.y - previous->y);
            steps +=
                fmt::format("M{:.1f} {:.1f}", x.pixel(previous->x) + share * (x.pixel(sample.x) - x.pixel(previous->x)),
                            y.pixel(y.low()));
        }
        if (sample.y >= y.low())
            steps += fmt::format("{}{:.1f} {:.1f}", steps.empty() ? 'M' : 'L', x.pixel(sample.x), y.pixel(sample.y));
        previous = &sample;
    }
    if (!steps.empty()) svg.path(steps, stroke(series), series.name);
    for (const LineChart::Sample& sample : series.samples) {
        const Spot at{x.pixel(sample.x), y.pixel(sample.y)};
        const std::string hint =
            fmt::format("{} {}{}", series.name, sample.only_upper_limit ? "below " : "",
                        sample.figure.empty() ? (has_exponents ? "10^" : "") + format_number(sample.y) : sample.figure);
        if (sample.interval) {
            const double top = y.pixel((*sample.interval)[1]), bottom = y.pixel((*sample.interval)[0]);
            svg.path(fmt::format("M{:.1f} {:.1f}h6m-3 0V{:.1f}m-3 0h6", at.x - 3, top, bottom),
                     fmt::format(R"(fill="none" stroke="{}")", series.colour), hint);
        }
        if (sample.only_upper_limit) {
            draw_upper_limit(svg, at, series.colour, hint);
        } else if (series.marker) {
            svg.marker(at, *series.marker, series.hollow ? 5.2 : 3.6, paint(series, sample.is_rough), hint);
        } else if (series.samples.size() == 1 && sample.y >= y.low()) {
            svg.line({at.x - 30, at.y}, {at.x + 30, at.y}, stroke(series), hint);
        }
    }
}

// Writes the names under an axis of this length, on several lines if need be, or upright if even a word has no room.
// Returns the height that they take beyond one line.
double draw_categories(Svg& svg, const Scale& across, double length, double bottom) {
    constexpr double size = 12, line_height = 14;
    const double pitch = length / double(across.ticks().size());
    const auto lines_of = [&](const Scale::Tick& tick) {
        return wrapped(Svg::shortened(tick.label, longest_label),
                       std::size_t(pitch / Svg::text_width("0", size) - 0.7));
    };
    const bool upright = std::ranges::any_of(across.ticks(), [&](const Scale::Tick& tick) {
        return std::ranges::any_of(lines_of(tick),
                                   [&](const std::string& line) { return Svg::text_width(line, size) > pitch; });
    });
    double height = line_height;
    for (const Scale::Tick& tick : across.ticks()) {
        const double x = across.pixel(tick.value);
        if (upright) {
            const std::string label = Svg::shortened(tick.label, longest_label);
            svg.text({-bottom - 8, x + 4}, label, R"svg(text-anchor="end" font-size="12" transform="rotate(-90)")svg");
            height = std::max(height, Svg::text_width(label, size));
            continue;
        }
        double depth = 0;
        for (const std::string& line : lines_of(tick))
            svg.text({x, bottom + 4 + (depth += line_height)}, line, R"(text-anchor="middle" font-size="12")");
        height = std::max(height, depth);
    }
    return height - line_height;
}

}  // namespace

std::string LineChart::svg() const {
    constexpr double left = 68, right = chart_width - 24, top = 16, bottom = 330;
    double x_low = HUGE_VAL, x_high = -HUGE_VAL, y_low = y.exponents ? HUGE_VAL : 0,
           y_high = y.exponents ? -HUGE_VAL : 0;
    bool has_upper_limits = false;
    for (const Series& one : series) {
        for (const Sample& sample : one.samples) {
            x_low = std::min(x_low, sample.x);
            x_high = std::max(x_high, sample.x);
            y_low = std::min(y_low, std::max(y_floor, sample.y - (sample.only_upper_limit ? 0.3 : 0)));
            y_high = std::max({y_high, sample.y, sample.interval ? (*sample.interval)[1] : sample.y});
            has_upper_limits |= sample.only_upper_limit;
        }
    }
    const Scale across(x, x_low, x_high, left, right),
        up(y, y.exponents ? std::floor(y_low) : y_low, y.exponents ? std::ceil(y_high) : y_high * headroom, bottom,
           top);
    Svg svg;
    const double below = bottom + (x.categories.empty() ? 0 : draw_categories(svg, across, right - left, bottom));
    for (const Scale::Tick& tick : across.ticks()) {
        if (!x.categories.empty()) break;
        svg.line({across.pixel(tick.value), top}, {across.pixel(tick.value), bottom}, grid_line);
        svg.text({across.pixel(tick.value), bottom + 18}, tick.label, middle);
    }
    for (const Scale::Tick& tick : up.ticks()) {
        svg.line({left, up.pixel(tick.value)}, {right, up.pixel(tick.value)}, grid_line);
        svg.text({left - 7, up.pixel(tick.value) + 4.5}, tick.label, at_the_end);
    }
    svg.rectangle({left, top}, right - left, bottom - top, R"(fill="none" stroke="#444")");
    svg.text({(left + right) / 2, below + 39}, Svg::shortened(x.label, 80), middle);
    svg.text({-(top + bottom) / 2, 17}, y.label, R"svg(text-anchor="middle" transform="rotate(-90)")svg");

    Legend legend(svg, left, below + 64, chart_width);
    // The first series is drawn last, on top.
    for (auto one = series.rbegin(); one != series.rend(); ++one) draw_series(svg, *one, across, up, y.exponents);
    for (const Series& one : series) {
        if (one.name.empty()) continue;
        const Spot at = legend.add(one.name);
        if (one.joined) svg.line({at.x - 12, at.y}, {at.x + 12, at.y}, stroke(one));
        if (one.marker) svg.marker(at, *one.marker, 3.6, paint(one));
    }
    if (has_upper_limits) {
        const Spot at = legend.add("none seen: top of the interval");
        draw_upper_limit(svg, {at.x, at.y - 5}, "#444", {});
    }
    return svg.document(chart_width, legend.bottom(), title);
}

std::string ShareChart::svg() const {
    double left = 60;
    for (const Row& row : rows)
        left = std::max(left, 16 + Svg::text_width(Svg::shortened(row.name, longest_label), 12));
    const double right = chart_width - 84, top = 22, pitch = rows.size() > 24 ? 15 : 24;
    const double bottom = top + pitch * double(rows.size());
    Svg svg;
    for (int percent = 0; percent <= 100; percent += 25) {
        const double x = left + (right - left) * percent / 100;
        svg.line({x, top}, {x, bottom}, grid_line);
        svg.text({x, bottom + 17}, fmt::format("{}%", percent), middle);
    }
    svg.text({(left + right) / 2, bottom + 37}, label, middle);
    svg.text({chart_width - 8, top - 7}, "count", R"(text-anchor="end" font-size="12" fill="#666")");
    for (std::size_t i = 0; i < rows.size(); ++i) {
        const Row& row = rows[i];
        const double total = std::accumulate(row.counts.begin(), row.counts.end(), 0.0), y = top + pitch * double(i);
        svg.text({left - 8, y + pitch / 2 + 4}, Svg::shortened(row.name, longest_label),
                 R"(text-anchor="end" font-size="12")");
        svg.text({chart_width - 8, y + pitch / 2 + 4}, fmt::format("{:.0f}", total),
                 R"(text-anchor="end" font-size="12" fill="#666")");
        double x = left;
        for (std::size_t part = 0; part < parts.size(); ++part) {
            if (row.counts[part] == 0) continue;
            const double width = (right - left) * row.counts[part] / total;
            svg.rectangle({x, y + 2}, std::max(width, 1.0), pitch - 4, fmt::format(R"(fill="{}")", parts[part].colour),
                          fmt::format("{}, {}: {:.0f}", row.name, parts[part].name, row.counts[part]));
            x += width;
        }
    }
    Legend legend(svg, 30, bottom + 60, chart_width);
    for (const Part& part : parts) {
        const Spot at = legend.add(part.name);
        svg.rectangle({at.x - 4, at.y - 6}, 14, 12, fmt::format(R"(fill="{}")", part.colour));
    }
    return svg.document(chart_width, legend.bottom(), title);
}

}  // namespace lrpcsim::app
