#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "apps/topology/diagnostics.hpp"

namespace lrpcsim::app {

struct TextLine {
    std::string_view text;
    std::size_t number;
};

// How an edge list is laid out, as its first lines show.
struct TableLayout {
    char separator = ' ';
    std::vector<std::string> header;  // empty if there is none
    std::size_t header_line = 0;
    std::vector<TextLine> titles;
    TextLine body;  // everything from the first row of edges on
};

TableLayout find_layout(std::string_view text, const Diagnostics& diagnostics);

}  // namespace lrpcsim::app
