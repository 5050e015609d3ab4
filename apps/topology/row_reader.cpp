#include "apps/topology/row_reader.hpp"

#include <algorithm>

#include "apps/topology/attributes.hpp"
#include "apps/topology/limits.hpp"

namespace lrpcsim::app {
namespace {

struct Quotes {
    std::string_view open, close;
};
// Unlike the double quote, these may also just start a name, as in 's-Hertogenbosch.
constexpr Quotes informal_quotes[] = {{"'", "'"}, {"“", "”"}};

}  // namespace

std::size_t spreadsheet_error_size(std::string_view text) {
    if (!text.starts_with('#')) return 0;
    for (const std::string_view error : {"#N/A", "#NV", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!"}) {
        if (text.starts_with(error) && (text.size() == error.size() || !is_letter(text[error.size()])))
            return error.size();
    }
    return 0;
}

std::size_t comment_mark_size(std::string_view line) {
    if (spreadsheet_error_size(line) > 0) return 0;
    if (line.starts_with("//")) return 2;
    return line.starts_with('#') || line.starts_with('%') ? 1 : 0;
}

bool RowReader::next(Row& row) {
    row.cells.clear();
    while (row.cells.empty() && !rest_.empty()) {
        row.line = line_;
        skip_padding();
        if (comment_mark_size(rest_) == 0 && !rest_.starts_with('\n')) read_cells(row);
        skip_to_line_end();
        if (!rest_.empty()) rest_.remove_prefix(1);
        ++line_;
    }
    return !row.cells.empty();
}

void RowReader::read_cells(Row& row) {
    for (std::size_t column = 0; !rest_.empty() && rest_.front() != '\n' && !at_comment(); ++column) {
        std::string cell;
        if (!read_quoted(cell) && !read_group(cell)) read_plain(cell);
        if (!cell.empty()) {
            diagnostics_.check_limit(line_, column + 1, topology_limits::columns, "columns");
            row.cells.resize(column);
            row.cells.push_back(std::move(cell));
        }
        if (rest_.starts_with(separator_)) rest_.remove_prefix(1);
        skip_padding();
    }
}

bool RowReader::read_quoted(std::string& cell) {
    if (rest_.front() != '"') {
        for (const Quotes& quotes : informal_quotes) {
            if (!rest_.starts_with(quotes.open)) continue;
            const std::string_view inside = rest_.substr(quotes.open.size(), topology_limits::name_bytes);
            const std::size_t close = inside.substr(0, inside.find('\n')).find(quotes.close);
            if (close == std::string_view::npos) return false;
            RowReader after = *this;
            after.rest_.remove_prefix(quotes.open.size() + close + quotes.close.size());
            if (separator_ != ' ') after.skip_padding();
            if (!after.at_cell_end()) return false;
            cell = trim(inside.substr(0, close));
            rest_ = after.rest_;
            return true;
        }
        return false;
    }

    std::string inside;
    do {
        const std::size_t close = rest_.find('"', 1);
        if (close == std::string_view::npos) diagnostics_.refuse(line_, "this quote is never closed; close it");
        inside += rest_.substr(0, close);  // keeps one of each doubled quote, and the opening one
        rest_.remove_prefix(close + 1);
    } while (rest_.starts_with('"'));
    if (separator_ != ' ') skip_padding();
    if (!at_cell_end()) {
        diagnostics_.refuse(line_,
                            "text follows a closing quote; quote the whole cell, and double any quote inside it");
    }
    line_ += std::count(inside.begin(), inside.end(), '\n');
    cell = trim(std::string_view(inside).substr(1));
    return true;
}

// NetworkX writes attributes as a dict, and the nodes of a grid as tuples, both with separators inside.
bool RowReader::read_group(std::string& cell) {
    if (rest_.front() != '{' && rest_.front() != '(') return false;
    const std::size_t size =
        group_size(rest_.substr(0, rest_.front() == '(' ? topology_limits::name_bytes : rest_.size()));
    RowReader after = *this;
    after.rest_.remove_prefix(size);
    if (separator_ != ' ') after.skip_padding();
    if (size == 0 || !(after.rest_.empty() || after.rest_.front() == '\n' || after.at_cell_end())) return false;
    cell = rest_.substr(0, size);
    rest_ = after.rest_;
    return true;
}

void RowReader::read_plain(std::string& cell) {
    std::size_t size = 0;
    for (; size < rest_.size() && rest_[size] != '\n' && rest_[size] != separator_; ++size) {
        if (rest_[size] != ' ' && rest_[size] != '\t') continue;
        if (separator_ == ' ') break;
        const std::string_view following = rest_.substr(size + 1, 2);
        // "Router #1" is a name.
        if (!following.starts_with('#') || (following.size() == 2 && is_digit(following[1]))) continue;
        if (following.size() == 2 && leading_blank(following.substr(1)) == 0) {
            diagnostics_.refuse(
                line_, "a # may start a comment here, or belong to the cell; put a space after it, or quote the cell");
        }
        break;
    }
    cell = trim(rest_.substr(0, size));
    rest_.remove_prefix(size);
}

void RowReader::skip_padding() {
    while (!rest_.empty() && rest_.front() != '\n' && (separator_ == ' ' || rest_.front() != separator_)) {
        const std::size_t size = leading_blank(rest_);
        if (size == 0) return;
        rest_.remove_prefix(size);
    }
}

void RowReader::skip_to_line_end() {
    if (!rest_.starts_with('\n')) rest_.remove_prefix(std::min(rest_.find('\n'), rest_.size()));
}

bool RowReader::at_comment() const {
    return rest_.starts_with('#') && spreadsheet_error_size(rest_) == 0 &&
           (separator_ == ' ' || rest_.size() == 1 || leading_blank(rest_.substr(1)) > 0);
}

bool RowReader::at_cell_end() const {
    return rest_.empty() || rest_.front() == separator_ || leading_blank(rest_) > 0 || at_comment();
}

}  // namespace lrpcsim::app
