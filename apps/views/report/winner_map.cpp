#include "apps/views/report/winner_map.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "apps/scenario/sweep.hpp"
#include "apps/study/results/crossover.hpp"
#include "apps/views/report/svg.hpp"
#include "apps/views/tables/winner_table.hpp"

namespace lrpcsim::app {
namespace {

// The ring names a category, so the other key goes along the x axis.
WinnerGrid with_rings_in_rows(WinnerGrid grid) {
    if (!is_ring_key(grid.column_key) || is_ring_key(grid.row_key)) return grid;
    WinnerGrid turned{grid.column_key, grid.row_key, grid.columns, grid.rows};
    turned.cells.resize(grid.columns.size());
    for (const std::vector<const Winners*>& row : grid.cells) {
        for (std::size_t column = 0; column < row.size(); ++column) turned.cells[column].push_back(row[column]);
    }
    return turned;
}

}  // namespace

std::string winner_map_svg(const Results& results) {
    const WinnerGrid grid = with_rings_in_rows(winner_grid(results));
    constexpr std::size_t longest_row_name = 24;
    constexpr double top = 8;
    double left = 96;
    for (const std::string& row : grid.rows)
        left = std::max(left, 30 + Svg::text_width(Svg::shortened(row, longest_row_name)));
    const double width = left + 584;
    const Spot cell{(width - left - 12) / double(grid.columns.size()),
                    std::clamp(400 / double(grid.rows.size()), 8.0, 54.0)};
    const double bottom = top + cell.y * double(grid.rows.size());
    const auto room = std::size_t(cell.x / Svg::text_width("0", 11));
    const bool has_labels = room >= 7 && cell.y >= 30;
    std::vector<std::string> schemes;
    for (const EntryResult& entry : results.entries) {
        if (std::ranges::count(schemes, entry.scheme) == 0) schemes.push_back(entry.scheme);
    }
    const auto fill = [&](const std::string& scheme) {
        return fmt::format(R"(fill="{}" fill-opacity="0.5")",
                           series_colour(std::ranges::find(schemes, scheme) - schemes.begin()));
    };

    Svg svg;
    constexpr std::string_view centred = R"(text-anchor="middle" font-size="11")";
    for (std::size_t row = 0; row < grid.rows.size(); ++row) {
        const double y = bottom - cell.y * double(row + 1);
        if (row % (1 + grid.rows.size() / 30) == 0)
            svg.text({left - 7, y + cell.y / 2 + 4}, Svg::shortened(grid.rows[row], longest_row_name),
                     R"(text-anchor="end")");
        for (std::size_t column = 0; column < grid.columns.size(); ++column) {
            const Winners& winners = *grid.cells[row][column];
            const double x = left + cell.x * double(column), share = cell.x / double(winners.schemes.size());
            const std::string hint = point_text(winners.point) + ": " + winners_text(winners);
            for (std::size_t i = 0; i < winners.schemes.size(); ++i)
                svg.rectangle({x + share * double(i), y}, share, cell.y, fill(winners.schemes[i]), hint);
            svg.rectangle({x, y}, cell.x, cell.y, R"(fill="none" stroke="#fff" stroke-width="2")");
            if (!has_labels) continue;
            const std::string label = winners.schemes.size() == 1 ? winners.schemes[0]
                                      : winners.schemes.empty()   ? "none"
                                                                  : "tie";
            svg.text({x + cell.x / 2, y + cell.y / 2 - 2}, Svg::shortened(label, room), centred);
            svg.text({x + cell.x / 2, y + cell.y / 2 + 12}, lead_text(winners), centred);
        }
    }
    for (std::size_t column = 0; column < grid.columns.size(); column += 1 + grid.columns.size() / 12)
        svg.text({left + cell.x * (double(column) + 0.5), bottom + 18}, Svg::shortened(grid.columns[column], 9),
                 R"(text-anchor="middle")");
    svg.text({(left + width) / 2, bottom + 39}, Svg::shortened(grid.column_key, 80), R"(text-anchor="middle")");
    svg.text({-(top + bottom) / 2, 17}, Svg::shortened(grid.row_key, 40),
             R"svg(text-anchor="middle" transform="rotate(-90)")svg");

    Legend legend(svg, left, bottom + 64, width);
    for (const std::string& scheme : schemes) {
        const Spot at = legend.add(scheme);
        svg.rectangle({at.x - 4, at.y - 6}, 14, 12, fill(scheme));
    }
    return svg.document(width, legend.bottom(), "Which scheme wins where");
}

}  // namespace lrpcsim::app
