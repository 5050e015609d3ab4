#include "apps/views/report/bar_chart.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "apps/views/report/scale.hpp"
#include "apps/views/report/svg.hpp"
#include "apps/views/tables/table.hpp"

namespace lrpcsim::app {
namespace {

constexpr std::size_t longest_bar_name = 36;

// Each limit has dashes of its own, for those who cannot tell the colours apart.
std::string limit_stroke(const BarChart::Limit& limit, std::size_t index) {
    constexpr std::array dashes{"9 4", "2 3", "9 3 2 3", "4 4", "9 3 2 3 2 3"};
    return fmt::format(R"(fill="none" stroke="{}" stroke-width="1.8" stroke-dasharray="{}")", limit.colour,
                       dashes.at(index % dashes.size()));
}

void draw_bar(Svg& svg, const BarChart::Row& row, const Scale& across, double y) {
    const double start = across.pixel(0);
    svg.rectangle({start, y - 9}, across.pixel(row.value) - start, 18,
                  fmt::format(R"(fill="{}" stroke="#0072b2")", row.is_rough ? "#fff" : "#8cc4e6"), row.hint);
    if (!row.interval) return;
    svg.path(fmt::format("M{:.1f} {:.1f}v8m0 -4H{:.1f}m0 -4v8", across.pixel((*row.interval)[0]), y - 4,
                         across.pixel((*row.interval)[1])),
             R"(fill="none" stroke="#222" stroke-width="1.3")", row.hint);
}

}  // namespace

std::string BarChart::svg() const {
    constexpr double width = 680, top = 12, pitch = 28;
    double left = 40, right = width - 40, largest = 0;
    for (const Row& row : rows) {
        left = std::max(left, 16 + Svg::text_width(Svg::shortened(row.name, longest_bar_name)));
        right = std::min(right, width - 22 - Svg::text_width(row.figure));
        largest = std::max({largest, row.value, row.interval ? (*row.interval)[1] : 0});
    }
    for (const Limit& limit : limits) largest = std::max(largest, std::ranges::max(limit.values));
    const Scale across(axis, 0, largest, left, right);
    const auto top_of = [&](std::size_t row) { return top + pitch * double(row); };
    const double bottom = top_of(rows.size());

    Svg svg;
    for (const Scale::Tick& tick : across.ticks()) {
        svg.line({across.pixel(tick.value), top}, {across.pixel(tick.value), bottom}, R"(stroke="#e2e2e2")");
        svg.text({across.pixel(tick.value), bottom + 18}, tick.label, R"(text-anchor="middle")");
    }
    svg.text({(left + right) / 2, bottom + 39}, axis.label, R"(text-anchor="middle")");
    for (std::size_t i = 0; i < rows.size(); ++i) {
        const double y = top_of(i) + pitch / 2;
        svg.text({left - 8, y + 4.5}, Svg::shortened(rows[i].name, longest_bar_name), R"(text-anchor="end")");
        draw_bar(svg, rows[i], across, y);
        svg.text({right + 14, y + 4.5}, rows[i].figure);
    }
    Legend legend(svg, 30, bottom + (limits.empty() ? 39 : 64), width);
    for (std::size_t which = 0; which < limits.size(); ++which) {
        const Limit& limit = limits[which];
        const std::string stroke = limit_stroke(limit, which);
        for (std::size_t first = 0, end = 1; first < rows.size(); first = end++) {
            const double value = limit.values[first];
            while (end < rows.size() && limit.values[end] == value) ++end;
            svg.line({across.pixel(value), top_of(first)}, {across.pixel(value), top_of(end)}, stroke,
                     limit.name + " " + format_number(value));
        }
        const Spot at = legend.add(limit.name);
        svg.line({at.x - 12, at.y}, {at.x + 12, at.y}, stroke);
    }
    return svg.document(width, legend.bottom(), axis.label);
}

}  // namespace lrpcsim::app
