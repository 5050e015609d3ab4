#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "apps/topology/diagnostics.hpp"

namespace lrpcsim::app {

struct Row {
    std::vector<std::string> cells;  // trimmed and unquoted, without the empty ones at the end
    std::size_t line = 0;
};

// Splits text into rows of cells, and passes over comments and empty rows. The separator ' ' stands for any run
// of blanks.
class RowReader {
  public:
    RowReader(std::string_view text, std::size_t first_line, char separator, const Diagnostics& diagnostics)
        : rest_(text), line_(first_line), separator_(separator), diagnostics_(diagnostics) {}

    bool next(Row& row);

  private:
    void read_cells(Row& row);
    bool read_quoted(std::string& cell);
    bool read_group(std::string& cell);
    void read_plain(std::string& cell);
    void skip_padding();
    void skip_to_line_end();
    bool at_comment() const;
    bool at_cell_end() const;

    std::string_view rest_;
    std::size_t line_;
    char separator_;
    const Diagnostics& diagnostics_;
};

// The size of an error such as #N/A that the text starts with, or 0. It is a cell, and starts no comment.
std::size_t spreadsheet_error_size(std::string_view text);

// The size of the #, % or // that makes a comment of a line, or 0.
std::size_t comment_mark_size(std::string_view line);

}  // namespace lrpcsim::app
