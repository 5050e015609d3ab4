#include "apps/topology/edge_list.hpp"

#include <algorithm>
#include <unordered_map>
#include <utility>

#include "apps/topology/limits.hpp"
#include "apps/topology/row_reader.hpp"
#include "apps/topology/table_layout.hpp"
#include "apps/topology/topology_builder.hpp"

namespace lrpcsim::app {
namespace {

// The column that a unit stands for in a list with no header; empty if it does not tell.
std::string_view column_of_unit(std::string_view unit) {
    const bool rate = is_unit_of(Quantity::rate, unit), length = is_unit_of(Quantity::length, unit);
    if (unit == "m" || (rate && length && unit != "M")) return "";  // "10m" may well mean 10 Mbit/s
    if (rate) return "rate";
    if (length) return "length";
    if (is_unit_of(Quantity::duration, unit)) return "delay";
    return is_unit_of(Quantity::probability, unit) ? "loss" : "";
}

// Equal for names that a person or a spreadsheet may have meant as one: "Oslo" and "oslo", or "7", "07" and "7.0".
std::string likeness(std::string_view name) {
    if (name.ends_with(".0")) name.remove_suffix(2);
    while (name.size() > 1 && name.front() == '0') name.remove_prefix(1);
    std::string key = lowercase(name);
    std::erase(key, ' ');
    return key;
}

std::string_view take_word(std::string_view& text) {
    text.remove_prefix(std::min(text.size(), text.find_first_not_of(cell_separators)));
    const std::string_view word = text.substr(0, text.find_first_of(cell_separators));
    text.remove_prefix(word.size());
    return word;
}

bool has_node(const TopologyFile& file, std::string_view id) {
    return std::any_of(file.nodes.begin(), file.nodes.end(), [&](const TopologyNode& node) { return node.id == id; });
}

class EdgeListReader {
  public:
    EdgeListReader(std::string_view text, Diagnostics& diagnostics)
        : diagnostics_(diagnostics),
          layout_(find_layout(text, diagnostics)),
          builder_(diagnostics),
          links_(diagnostics, LinkValueReader::WithoutUnit::refuse) {}

    TopologyFile read() {
        if (has_header()) read_header();
        check_row_count();
        Row row;
        for (RowReader rows = body(); rows.next(row);) {
            if (row.cells != layout_.header) read_row(row);  // files that were joined repeat their header
        }
        check_decimal_marks();
        if (read_loss_by_unit_) diagnostics_.note("percentages are read as loss, since no header says otherwise");
        links_.finish_file();
        builder_.add_mentioned_nodes();
        TopologyFile file = builder_.finish(false);
        check_header_is_no_edge(file);
        check_titles(file);
        check_lone_edges(file);
        note_lookalike_names(file);
        if (!gives_directions_) note_opposite_edges(file);
        return file;
    }

  private:
    struct HeaderColumn {
        Role role;
        std::size_t number;  // for links_
    };

    bool has_header() const { return !layout_.header.empty(); }
    RowReader body() const { return {layout_.body.text, layout_.body.number, layout_.separator, diagnostics_}; }

    // Counting first refuses an overlong list before its edges take time and memory.
    void check_row_count() const {
        const std::string_view text = layout_.body.text;
        if (static_cast<std::size_t>(std::count(text.begin(), text.end(), '\n')) < topology_limits::edges) return;
        Row row;
        std::size_t count = 0;
        for (RowReader rows = body(); rows.next(row);) {
            diagnostics_.check_limit(row.line, ++count, topology_limits::edges, "edges");
        }
    }

    void read_header() {
        for (const std::string& name : layout_.header) {
            const Role role = classify_column(name).role;
            for (std::size_t earlier = 0; earlier < columns_.size(); ++earlier) {
                if (role == Role::ignored || columns_[earlier].role != role) continue;
                diagnostics_.refuse(layout_.header_line, "the columns {} and {} mean the same; remove or rename one",
                                    in_quotes(layout_.header[earlier]), in_quotes(name));
            }
            if (role == Role::from) from_ = columns_.size();
            if (role == Role::to) to_ = columns_.size();
            if (role == Role::directed) gives_directions_ = true;
            columns_.push_back(
                {role, links_.column(name.empty() ? "unnamed first column" : name, layout_.header_line)});
        }
    }

    void read_row(Row& row) {
        if (layout_.separator == ' ') join_units(row.cells);
        if (row.cells.size() <= std::max(from_, to_) || row.cells[from_].empty() || row.cells[to_].empty()) {
            diagnostics_.refuse(row.line,
                                "this row does not name two nodes; separate them with {}, or start a comment with #",
                                layout_.separator == ' ' ? "a space" : in_quotes({&layout_.separator, 1}));
        }
        check_name(row.cells[from_], row.line);
        check_name(row.cells[to_], row.line);
        LinkValues link;
        for (std::size_t i = 0; i < row.cells.size(); ++i) {
            if (i == from_ || i == to_ || is_missing(row.cells[i])) continue;
            if (has_header()) {
                read_named_cell(row, i, link);
            } else if (row.cells[i] != "{}") {  // NetworkX's mark for no attributes
                read_cell_by_unit(row.cells[i], row.line, link);
            }
        }
        links_.finish_edge(link, row.line);
        builder_.add_edge(row.cells[from_], row.cells[to_], link, row.line);
    }

    // Catches rows that were split at the wrong place.
    void check_name(std::string_view name, std::size_t line) const {
        if (name.find('\n') != std::string_view::npos) {
            diagnostics_.refuse(line, "the node name {} runs over the end of the line; check its quotes",
                                in_quotes(name));
        }
        if (has_header()) return;
        std::size_t last_word = name.rfind(' ', name.find_last_of("0123456789"));
        last_word = last_word == std::string_view::npos ? 0 : last_word + 1;
        const auto [number, unit] = split_unit(name.substr(last_word));
        // A unit of one letter, as in "5G", is as likely part of a name.
        if (!number.empty() && unit.size() > 1 && !column_of_unit(unit).empty()) {
            diagnostics_.refuse(line,
                                "{} stands where a node name should; name two nodes first, or add the header from,to",
                                in_quotes(name));
        }
    }

    // Between spaces, "10 Mbit/s" arrives as two cells.
    void join_units(std::vector<std::string>& cells) const {
        for (std::size_t i = has_header() ? 0 : 2; i + 1 < cells.size(); ++i) {
            const auto [number, unit] = split_unit(cells[i]);
            if (number.empty() || !unit.empty() || !is_unit_for(i, cells[i + 1], cells.size())) continue;
            cells[i] += ' ' + cells[i + 1];
            cells.erase(cells.begin() + static_cast<std::ptrdiff_t>(i) + 1);
        }
    }

    bool is_unit_for(std::size_t column, std::string_view word, std::size_t cell_count) const {
        if (!has_header()) return !column_of_unit(word).empty();
        if (column >= columns_.size()) return false;
        const std::optional<Quantity> quantity = quantity_of(columns_[column].role);
        if (!quantity || !is_unit_of(*quantity, word)) return false;
        // The next column may hold a name such as "s".
        return cell_count > columns_.size() || quantity_of(columns_[column + 1].role) || word.size() > 1;
    }

    void read_named_cell(const Row& row, std::size_t i, LinkValues& link) {
        // Only a first column, which holds row numbers, goes without a name.
        if (i >= columns_.size() || (i > 0 && layout_.header[i].empty())) {
            diagnostics_.refuse(
                row.line,
                "{} stands in a column that the header does not name; name it, or quote cells that hold the separator",
                in_quotes(row.cells[i]));
        }
        if (quantity_of(columns_[i].role)) watch_decimal_mark(row.cells[i], row.line);
        links_.read(columns_[i].number, row.cells[i], row.line, link);
    }

    void read_cell_by_unit(std::string_view cell, std::size_t line, LinkValues& link) {
        const auto [number, unit] = split_unit(cell);
        const std::string_view column = number.empty() ? "" : column_of_unit(unit);
        if (column.empty() || (column == "loss" && link.loss)) {
            diagnostics_.refuse(
                line,
                "nothing says what {} is; add a header such as from,to,rate_mbps,delay_ms,loss, or a unit, "
                "and quote names that hold the separator",
                in_quotes(cell));
        }
        if (column == "loss") read_loss_by_unit_ = true;
        watch_decimal_mark(cell, line);
        links_.read(links_.column(column, line), cell, line, link);
    }

    void watch_decimal_mark(std::string_view cell, std::size_t line) {
        const DecimalMark mark = decimal_mark(split_unit(cell).number);
        if (mark == DecimalMark::point) seen_decimal_point_ = true;
        if (mark == DecimalMark::comma) seen_decimal_comma_ = true;
        if (mark == DecimalMark::point_or_thousands && doubtful_line_ == 0) {
            doubtful_number_ = split_unit(cell).number;
            doubtful_line_ = line;
        }
    }

    // Spreadsheets that write semicolons or decimal commas also write 1500 as "1.500".
    void check_decimal_marks() const {
        if (doubtful_line_ == 0 || !(seen_decimal_comma_ || (layout_.separator == ';' && !seen_decimal_point_))) return;
        std::string without_point = doubtful_number_;
        std::erase(without_point, '.');
        diagnostics_.refuse(doubtful_line_,
                            "{} is ambiguous in a file with {}, as the point may mark thousands; write {} or {}0",
                            in_quotes(doubtful_number_), seen_decimal_comma_ ? "decimal commas" : "semicolons",
                            without_point, doubtful_number_);
    }

    // find_layout() saw only the first lines.
    void check_header_is_no_edge(const TopologyFile& file) const {
        if (!has_header() || layout_.header_line != layout_.body.number || !may_be_an_edge(layout_.header)) return;
        if (has_node(file, layout_.header[0]) || has_node(file, layout_.header[1])) {
            diagnostics_.refuse(layout_.header_line,
                                "this may be a header or an edge, as it names a node; use the header from,to");
        }
    }

    // A line that starts with the names of nodes is more likely an edge, typed wrongly, than a title.
    void check_titles(const TopologyFile& file) const {
        for (const TextLine& title : layout_.titles) {
            std::string_view rest = title.text;
            const std::string_view first = take_word(rest), second = take_word(rest);
            const int nodes = (has_node(file, first) ? 1 : 0) + (has_node(file, second) ? 1 : 0);
            const bool two_words = !second.empty() && take_word(rest).empty();
            if (nodes == 2 || (nodes == 1 && two_words && !has_header())) {
                diagnostics_.refuse(title.number,
                                    "{} may be a title or an edge; start a title with #, or write the edge like the "
                                    "others, below any header",
                                    in_quotes(title.text));
            }
            diagnostics_.note("line {} is skipped as a title: {}", title.number, in_quotes(title.text));
        }
    }

    // A title, an unknown header or a footer reads as an edge that touches no other.
    void check_lone_edges(const TopologyFile& file) const {
        if (file.edges.size() == 1) return;
        std::vector<std::size_t> degree(file.nodes.size());
        for (const TopologyEdge& edge : file.edges) {
            ++degree[edge.from];
            ++degree[edge.to];
        }
        const auto lone = std::find_if(file.edges.begin(), file.edges.end(), [&](const TopologyEdge& edge) {
            return degree[edge.from] == 1 && degree[edge.to] == 1;
        });
        if (lone == file.edges.end()) return;
        const std::string from = in_quotes(file.nodes[lone->from].id), to = in_quotes(file.nodes[lone->to].id);
        if (lone == file.edges.begin() && !has_header()) {
            diagnostics_.refuse(lone->line,
                                "{} and {} occur nowhere else, so this may be a header, a title or an edge; "
                                "use the header from,to, and start a title with #",
                                from, to);
        }
        diagnostics_.note("line {} is read as an edge from {} to {}, which touches no other", lone->line, from, to);
    }

    void note_lookalike_names(const TopologyFile& file) const {
        std::unordered_map<std::string, std::string_view> seen;
        for (const TopologyNode& node : file.nodes) {
            const auto [earlier, added] = seen.emplace(likeness(node.id), node.id);
            if (added) continue;
            diagnostics_.note("{} and {} are read as different nodes", in_quotes(earlier->second), in_quotes(node.id));
            return;
        }
    }

    // A list of one-way links, read as undirected, has twice the capacity that its writer meant.
    void note_opposite_edges(const TopologyFile& file) const {
        std::vector<std::pair<std::size_t, std::size_t>> upward;
        for (const TopologyEdge& edge : file.edges) {
            if (edge.from < edge.to) upward.emplace_back(edge.from, edge.to);
        }
        std::sort(upward.begin(), upward.end());
        for (const TopologyEdge& edge : file.edges) {
            if (!std::binary_search(upward.begin(), upward.end(), std::pair(edge.to, edge.from))) continue;
            diagnostics_.note(
                "{} and {} are listed in both orders, which is read as parallel two-way links; for one-way links, "
                "add a column directed",
                in_quotes(file.nodes[edge.to].id), in_quotes(file.nodes[edge.from].id));
            return;
        }
    }

    Diagnostics& diagnostics_;
    TableLayout layout_;
    TopologyBuilder builder_;
    LinkValueReader links_;
    std::vector<HeaderColumn> columns_;
    std::size_t from_ = 0, to_ = 1;
    bool gives_directions_ = false, read_loss_by_unit_ = false;
    bool seen_decimal_point_ = false, seen_decimal_comma_ = false;
    std::string doubtful_number_;
    std::size_t doubtful_line_ = 0;
};

}  // namespace

TopologyFile parse_edge_list(std::string_view text, Diagnostics& diagnostics) {
    return EdgeListReader(text, diagnostics).read();
}

}  // namespace lrpcsim::app
