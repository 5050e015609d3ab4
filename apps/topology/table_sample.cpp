#include "apps/topology/table_sample.hpp"

#include "apps/topology/row_reader.hpp"

namespace lrpcsim::app {
namespace {

constexpr std::size_t sampled_lines = 20;
constexpr std::size_t longest_sampled_line = 1 << 16;

}  // namespace

TableSample take_sample(std::string_view text) {
    TableSample sample;
    for (std::size_t number = 1; !text.empty() && sample.lines.size() < sampled_lines; ++number) {
        const std::string_view line = text.substr(0, text.find('\n'));
        text.remove_prefix(std::min(text.size(), line.size() + 1));
        std::string_view content = trim(line);
        if (content.find_first_not_of("\t;,| \"") == std::string_view::npos) continue;
        if (const std::size_t mark = comment_mark_size(content)) {
            if (sample.lines.empty()) sample.comments.push_back({content.substr(mark), number});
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

std::vector<std::string> split_cells(std::string_view line, char separator, const Diagnostics& diagnostics) {
    try {
        Row row;
        RowReader(line.substr(0, longest_sampled_line), 1, separator, diagnostics).next(row);
        return row.cells;
    } catch (const InputError&) {
        return {};
    }
}

std::vector<std::string> split_names(std::string_view line, char separator, const Diagnostics& diagnostics) {
    std::vector<std::string> names;
    for (const std::string& cell : split_cells(line, separator, diagnostics)) {
        const bool is_unit = cell.starts_with('(') || cell.starts_with('[') || cell == "%";
        if (separator == ' ' && is_unit && !names.empty()) {
            names.back() += ' ' + cell;
        } else {
            names.push_back(cell);
        }
    }
    return names;
}

TextLine text_from(std::string_view text, const TextLine& line) {
    return {text.substr(std::size_t(line.text.data() - text.data())), line.number};
}

TextLine text_after(std::string_view text, const TextLine& line) {
    return {text_from(text, line).text.substr(line.text.size()), line.number};
}

}  // namespace lrpcsim::app
