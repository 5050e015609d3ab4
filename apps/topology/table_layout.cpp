#include "apps/topology/table_layout.hpp"

#include <algorithm>

#include "apps/topology/column.hpp"
#include "apps/topology/row_reader.hpp"

namespace lrpcsim::app {
namespace {

constexpr std::size_t sampled_lines = 20;
constexpr std::size_t longest_sampled_line = 1 << 16;

struct Sample {
    std::vector<TextLine> lines;  // neither empty nor comments
    TextLine last_comment{};      // before the first of them, without its mark
    std::string_view separators = cell_separators;
};

Sample take_sample(std::string_view text) {
    Sample sample;
    for (std::size_t number = 1; !text.empty() && sample.lines.size() < sampled_lines; ++number) {
        const std::string_view line = text.substr(0, text.find('\n'));
        text.remove_prefix(std::min(text.size(), line.size() + 1));
        std::string_view content = trim(line);
        if (content.find_first_not_of("\t;,| \"") == std::string_view::npos) continue;
        if (const std::size_t mark = comment_mark_size(content)) {
            if (sample.lines.empty()) sample.last_comment = {content.substr(mark), number};
            continue;
        }
        content = line.substr(line.starts_with('"') ? 1 : 0);
        if (sample.lines.empty() && content.size() > 4 && lowercase(content.substr(0, 4)) == "sep=") {
            sample.separators = content.substr(4, 1);
        } else {
            sample.lines.push_back({line, number});
        }
    }
    return sample;
}

// Empty if the line cannot be split in this way.
std::vector<std::string> split(std::string_view line, char separator, const Diagnostics& diagnostics) {
    try {
        Row row;
        RowReader(line.substr(0, longest_sampled_line), 1, separator, diagnostics).next(row);
        return row.cells;
    } catch (const InputError&) {
        return {};
    }
}

// Empty unless the line names both ends.
std::vector<std::string> as_header(std::string_view line, char separator, const Diagnostics& diagnostics) {
    std::vector<std::string> names;
    for (const std::string& cell : split(line, separator, diagnostics)) {
        const bool is_unit = cell.starts_with('(') || cell.starts_with('[') || cell == "%";
        if (separator == ' ' && is_unit && !names.empty()) {
            names.back() += ' ' + cell;
        } else {
            names.push_back(cell);
        }
    }
    const auto position = [&](Role role) {
        return std::find_if(names.begin(), names.end(),
                            [&](const std::string& name) { return classify_column(name).role == role; });
    };
    const auto from = position(Role::from), to = position(Role::to);
    if (from == names.end() || to == names.end()) return {};
    // "Links from Oslo to Bergen" is a title.
    if (separator == ' ' && to - from > 1 && classify_column(from[1]).role == Role::ignored) return {};
    return names;
}

// "node1 node2" or "src dst" is an edge if values follow it, or if other lines name one of these nodes too.
bool is_really_an_edge(const Sample& sample, const TableLayout& layout, const Diagnostics& diagnostics) {
    if (!may_be_an_edge(layout.header)) return false;
    if (layout.header.size() > 2 && !split_unit(layout.header[2]).number.empty()) return true;
    return std::any_of(sample.lines.begin(), sample.lines.end(), [&](const TextLine& line) {
        std::vector<std::string> cells = split(line.text, layout.separator, diagnostics);
        if (cells == layout.header) return false;
        cells.resize(2);
        return std::find_first_of(cells.begin(), cells.end(), layout.header.begin(), layout.header.begin() + 2) !=
               cells.end();
    });
}

bool find_header(const Sample& sample, TableLayout& layout, const Diagnostics& diagnostics) {
    for (auto line = sample.lines.begin(); line != sample.lines.end(); ++line) {
        for (const char separator : sample.separators) {
            layout.separator = separator;
            layout.header = as_header(line->text, separator, diagnostics);
            if (layout.header.empty() || is_really_an_edge(sample, layout, diagnostics)) continue;
            layout.header_line = line->number;
            layout.titles.assign(sample.lines.begin(), line);
            return true;
        }
    }
    layout.header.clear();
    return false;
}

bool holds_two_names(std::string_view line, char separator, const Diagnostics& diagnostics) {
    const std::vector<std::string> cells = split(line, separator, diagnostics);
    if (cells.size() < 2 || cells[0].empty() || cells[1].empty()) return false;
    // In "A B 2,5ms" the comma is a decimal mark.
    return separator != ',' || line.find(cells[0] + ',' + cells[1]) == std::string_view::npos ||
           !is_digit(cells[1].front()) || !is_digit(cells[0].back()) ||
           std::count(cells[0].begin(), cells[0].end(), ' ') < 2;
}

char likeliest_separator(const Sample& sample, const Diagnostics& diagnostics) {
    for (const char separator : sample.separators) {
        std::size_t fitting = 0;
        for (const TextLine& line : sample.lines) fitting += holds_two_names(line.text, separator, diagnostics) ? 1 : 0;
        // Tabs on only some lines are padding, like the spaces on the others.
        const std::size_t may_miss = separator == '\t' ? sample.lines.size() / 4 : sample.lines.size() / 2;
        if (fitting + may_miss >= sample.lines.size()) return separator;
    }
    return sample.separators.back();
}

// A comment serves as the header only if every word of it is a known column.
std::vector<std::string> header_in_comment(std::string_view comment, char separator, const Diagnostics& diagnostics) {
    for (const char tried : {separator, ' '}) {
        std::vector<std::string> names = as_header(comment, tried, diagnostics);
        const auto known = [](const std::string& name) {
            return name.empty() || classify_column(name).role != Role::ignored;
        };
        if (!names.empty() && std::all_of(names.begin(), names.end(), known)) return names;
    }
    return {};
}

}  // namespace

bool may_be_an_edge(const std::vector<std::string>& header) {
    if (header.size() < 2) return false;
    for (std::size_t i = 0; i < header.size(); ++i) {
        const Role role = classify_column(header[i]).role;
        const bool fits = i < 2 ? role == Role::from || role == Role::to : role == Role::ignored;
        if (!fits || lowercase(header[i]) == "from") return false;
    }
    return true;
}

TableLayout find_layout(std::string_view text, const Diagnostics& diagnostics) {
    const Sample sample = take_sample(text);
    TableLayout layout{.body = {{}, 1}};
    if (sample.lines.empty()) return layout;

    const bool has_header_row = find_header(sample, layout, diagnostics);
    if (!has_header_row) {
        layout.separator = likeliest_separator(sample, diagnostics);
        layout.header = header_in_comment(sample.last_comment.text, layout.separator, diagnostics);
        layout.header_line = sample.last_comment.number;
        while (layout.titles.size() + 1 < sample.lines.size() &&
               split(sample.lines[layout.titles.size()].text, layout.separator, diagnostics).size() == 1) {
            layout.titles.push_back(sample.lines[layout.titles.size()]);
        }
    }
    const TextLine& first = sample.lines[layout.titles.size()];
    layout.body = {text.substr(first.text.data() - text.data() + (has_header_row ? first.text.size() : 0)),
                   first.number};
    return layout;
}

}  // namespace lrpcsim::app
