#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "apps/topology/table_sample.hpp"

namespace lrpcsim::app {

// How an edge list is laid out, as its first lines show.
struct TableLayout {
    char separator = ' ';
    std::vector<std::string> header;  // empty if there is none
    std::size_t header_line = 0;
    std::optional<bool> directed;    // if a comment says
    std::size_t declared_edges = 0;  // the same; 0 if none does
    std::vector<TextLine> titles;
    TextLine body;  // everything from the first row of edges on
};

struct EndColumns {
    std::size_t from, to;
};
std::optional<EndColumns> end_columns(const std::vector<std::string>& header);

// Whether a header, such as "src dst", would also make sense as an edge between nodes of those names.
bool may_be_an_edge(const std::vector<std::string>& header);

TableLayout find_layout(std::string_view text, Diagnostics& diagnostics);

}  // namespace lrpcsim::app
