#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "apps/topology/diagnostics.hpp"

// The first lines of a table, in which edge lists, traces and loss patterns look for their header and separator.
namespace lrpcsim::app {

// The ones that are least likely inside a cell come first.
constexpr std::string_view cell_separators = "\t;,| ";

struct TextLine {
    std::string_view text;
    std::size_t number;
};

struct TableSample {
    std::vector<TextLine> lines;                    // neither empty nor comments
    std::vector<TextLine> comments;                 // before the first of them, without their marks
    std::string_view separators = cell_separators;  // only one, if a line such as "sep=;" names it
};
TableSample take_sample(std::string_view text);

// Empty if the line cannot be split in this way.
std::vector<std::string> split_cells(std::string_view line, char separator, const Diagnostics& diagnostics);
// The same for a header, in which a unit such as "(ms)" stays with the name before it.
std::vector<std::string> split_names(std::string_view line, char separator, const Diagnostics& diagnostics);

// `text` from the start of one of its sampled lines on, or from its end.
TextLine text_from(std::string_view text, const TextLine& line);
TextLine text_after(std::string_view text, const TextLine& line);

}  // namespace lrpcsim::app
