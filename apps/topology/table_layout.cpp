#include "apps/topology/table_layout.hpp"

#include <algorithm>
#include <charconv>

#include "apps/topology/column.hpp"
#include "apps/topology/other_formats.hpp"

namespace lrpcsim::app {
namespace {

// Empty unless the line names both ends.
std::vector<std::string> as_header(std::string_view line, char separator, const Diagnostics& diagnostics) {
    std::vector<std::string> names = split_names(line, separator, diagnostics);
    const std::optional<EndColumns> ends = end_columns(names);
    if (!ends) return {};
    // "Links from Oslo to Bergen" is a title.
    if (separator == ' ' && ends->to > ends->from + 1 &&
        classify_column(names[ends->from + 1]).role == ColumnRole::ignored)
        return {};
    return names;
}

// "node1 node2" or "src dst" is an edge if values follow it, or if other lines name one of these nodes too.
bool is_really_an_edge(const TableSample& sample, const TableLayout& layout, const Diagnostics& diagnostics) {
    if (!may_be_an_edge(layout.header)) return false;
    if (layout.header.size() > 2 && (!split_unit(layout.header[2]).number.empty() || layout.header[2].starts_with('{')))
        return true;
    if (sample.lines.size() == 1 && layout.header[0].size() == 1) return true;
    return std::any_of(sample.lines.begin(), sample.lines.end(), [&](const TextLine& line) {
        std::vector<std::string> cells = split_cells(line.text, layout.separator, diagnostics);
        if (cells == layout.header) return false;
        cells.resize(2);
        return std::find_first_of(cells.begin(), cells.end(), layout.header.begin(), layout.header.begin() + 2) !=
               cells.end();
    });
}

bool find_header(const TableSample& sample, TableLayout& layout, const Diagnostics& diagnostics) {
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
    const std::vector<std::string> cells = split_cells(line, separator, diagnostics);
    if (cells.size() < 2 || cells[0].empty() || cells[1].empty()) return false;
    // The commas of "a b {'x': 1, 'y': 2}" and of "(0, 1) (0, 2)" separate nothing.
    if (separator != ' ' && looks_like_structure(cells[0])) return false;
    // In "A B 2,5ms" the comma is a decimal mark.
    return separator != ',' || line.find(cells[0] + ',' + cells[1]) == std::string_view::npos ||
           !is_digit(cells[1].front()) || !is_digit(cells[0].back()) ||
           std::count(cells[0].begin(), cells[0].end(), ' ') < 2;
}

char likeliest_separator(const TableSample& sample, const Diagnostics& diagnostics) {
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
            return name.empty() || classify_column(name).role != ColumnRole::ignored;
        };
        if (!names.empty() && std::all_of(names.begin(), names.end(), known)) return names;
    }
    return {};
}

// As SNAP and KONECT write it: "# Directed graph: web-Google.txt", "% asym unweighted".
std::optional<bool> declared_direction(const TableSample& sample, Diagnostics& diagnostics) {
    for (const TextLine& comment : sample.comments) {
        const std::string text = lowercase(trim(comment.text));
        if (text.starts_with("directed")) {
            const std::size_t value = std::min(text.find_first_not_of(" :=", 8), text.size());
            return parse_directed(text.substr(value)).value_or(true);
        }
        if (text.starts_with("asym ")) return true;
        if (text.starts_with("undirected") || text.starts_with("sym ")) return false;
        if (text.find(" directed") != std::string::npos && !end_columns(split_cells(text, ' ', diagnostics)))
            diagnostics.note(
                "line {} speaks of direction, but does not start with \"Directed\"; topology.directed settles it",
                comment.number);
    }
    return {};
}

// As SNAP writes it: "# Nodes: 4039 Edges: 88234".
std::size_t declared_edges(const TableSample& sample) {
    std::size_t count = 0;
    for (const TextLine& comment : sample.comments) {
        const std::size_t at = lowercase(comment.text).find("edges:");
        if (at == std::string::npos) continue;
        const std::string_view number = trim(comment.text.substr(at + 6));
        std::from_chars(number.data(), number.data() + number.size(), count);
    }
    return count;
}

// Without this, the message would be about the second cell of the row below.
void refuse_half_header(const TextLine& line, char separator, const Diagnostics& diagnostics) {
    std::vector<ColumnRole> roles;
    for (const std::string& name : split_cells(line.text, separator, diagnostics))
        roles.push_back(classify_column(name).role);
    const bool has_from = std::ranges::count(roles, ColumnRole::from) > 0,
               has_to = std::ranges::count(roles, ColumnRole::to) > 0;
    if (has_from == has_to ||
        std::ranges::none_of(roles, [](ColumnRole role) { return quantity_of(role).has_value(); }))
        return;
    diagnostics.refuse(line.number,
                       "this header has no `{0}` column; add one, or name the column of the other end `{0}`",
                       has_from ? "to" : "from");
}

}  // namespace

std::optional<EndColumns> end_columns(const std::vector<std::string>& header) {
    const auto position = [&](ColumnRole role) {
        return std::size_t(
            std::ranges::find(header, role, [](const std::string& name) { return classify_column(name).role; }) -
            header.begin());
    };
    if (const EndColumns ends{position(ColumnRole::from), position(ColumnRole::to)};
        std::max(ends.from, ends.to) < header.size())
        return ends;
    // These mean the ends only side by side, and where nothing else does.
    constexpr std::string_view pairs[] = {"u v",
                                          "i j",
                                          "start end",
                                          "tail head",
                                          "id1 id2",
                                          "id_1 id_2",
                                          "start_node end_node",
                                          "node_u node_v",
                                          "origin destination"};
    for (std::size_t i = 0; i + 1 < std::min<std::size_t>(header.size(), 3); ++i) {
        if (i > 0 && !header[0].empty() && lowercase(header[0]) != "id") break;
        if (std::ranges::count(pairs, lowercase(header[i] + ' ' + header[i + 1])) > 0) return EndColumns{i, i + 1};
    }
    return {};
}

bool may_be_an_edge(const std::vector<std::string>& header) {
    const std::optional<EndColumns> ends = end_columns(header);
    if (!ends || ends->from + ends->to != 1) return false;
    for (std::size_t i = 0; i < header.size(); ++i) {
        if ((i > 1 && classify_column(header[i]).role != ColumnRole::ignored) || lowercase(header[i]) == "from")
            return false;
    }
    return true;
}

TableLayout find_layout(std::string_view text, Diagnostics& diagnostics) {
    const TableSample sample = take_sample(text);
    TableLayout layout{.body = {{}, 1}};
    if (sample.lines.empty()) return layout;

    layout.directed = declared_direction(sample, diagnostics);
    layout.declared_edges = declared_edges(sample);
    const bool has_header_row = find_header(sample, layout, diagnostics);
    if (!has_header_row) {
        layout.separator = likeliest_separator(sample, diagnostics);
        refuse_half_header(sample.lines[0], layout.separator, diagnostics);
        const TextLine comment = sample.comments.empty() ? TextLine{} : sample.comments.back();
        layout.header = header_in_comment(comment.text, layout.separator, diagnostics);
        layout.header_line = comment.number;
        while (layout.titles.size() + 1 < sample.lines.size() &&
               split_cells(sample.lines[layout.titles.size()].text, layout.separator, diagnostics).size() == 1) {
            layout.titles.push_back(sample.lines[layout.titles.size()]);
        }
    }
    const TextLine& first = sample.lines[layout.titles.size()];
    layout.body = has_header_row ? text_after(text, first) : text_from(text, first);
    return layout;
}

}  // namespace lrpcsim::app
