#include "apps/topology/trace_columns.hpp"

#include "apps/topology/column.hpp"

namespace lrpcsim::app {
namespace {

// A name that only traces have, and the name of an edge's column whose units it takes.
struct Synonym {
    std::string_view word, key, like;
    bool yields = false;  // to a column that has a more usual name for the same key
};
constexpr Synonym synonyms[] = {{"timestamp", "time", "delay"},           {"time", "time", "delay"},
                                {"symbol_error", "symbol_error", "loss"}, {"t", "time", "delay", true},
                                {"datetime", "time", "delay", true},      {"date", "time", "delay", true},
                                {"elapsed", "time", "delay", true},       {"epoch", "time", "delay", true},
                                {"throughput", "rate", "rate", true},     {"tput", "rate", "rate", true}};

std::pair<TraceColumn, bool> column_and_whether_it_yields(const std::string& name) {
    const std::string lower = lowercase(name);
    if (lower == "snr_db" || lower == "snr (db)" || lower == "snr [db]") return {{name, "snr_db"}, false};
    for (const char* unit : {"seconds", "second", "secs", "sec", "milliseconds", "ms"}) {
        if (lower == unit) return {{name, "time", unit[0] == 's' ? "s" : "ms"}, true};
    }
    const auto unit_of = [](const Column& column) {
        return column.unit.ends_with("BPS") ? lowercase(column.unit) : column.unit;
    };
    for (const Synonym& synonym : synonyms) {
        if (!lower.starts_with(synonym.word)) continue;
        const Column column = classify_column(std::string(synonym.like) + name.substr(synonym.word.size()));
        // "time (UTC)" names no unit.
        const std::string unit = lowercase(column.unit) == "utc" ? "" : unit_of(column);
        if (quantity_of(column.role)) return {{name, std::string(synonym.key), unit}, synonym.yields};
    }
    const Column column = classify_column(name);
    const char* const key = column.role == ColumnRole::rate      ? "rate"
                            : column.role == ColumnRole::delay   ? "delay"
                            : column.role == ColumnRole::loss    ? "loss"
                            : column.role == ColumnRole::corrupt ? "corrupt"
                                                                 : "";
    return {{name, key, unit_of(column)}, false};
}

// Empty unless they have a time and a value.
std::vector<TraceColumn> columns_named(const std::vector<std::string>& names) {
    std::vector<std::pair<TraceColumn, bool>> found(names.size());
    std::ranges::transform(names, found.begin(), column_and_whether_it_yields);
    std::vector<TraceColumn> columns;
    for (const auto& [column, yields] : found) {
        const auto outranks = [&key = column.key](const auto& other) {
            return other.first.key == key && !other.second;
        };
        columns.push_back(yields && std::ranges::any_of(found, outranks) ? TraceColumn{column.name} : column);
    }
    const auto count = [&](const std::string& key) { return std::ranges::count(columns, key, &TraceColumn::key); };
    return count("time") > 0 && count("time") + count("") < std::ssize(columns) ? columns : std::vector<TraceColumn>();
}

void check_columns(const std::vector<TraceColumn>& columns, std::size_t line, Diagnostics& diagnostics) {
    for (const TraceColumn& column : columns) {
        if (column.is_the_date()) continue;
        if (column.key.empty() && is_link_key(column.name)) {
            diagnostics.note("the column {} is ignored, as a trace cannot change that key", in_quotes(column.name));
        } else if (column.key.empty() && !column.name.empty()) {
            const std::string meant = suggest_column(column.name);
            const bool helps = !meant.empty() && !column_and_whether_it_yields(meant).first.key.empty();
            diagnostics.note("the column {} is ignored{}", in_quotes(column.name),
                             helps ? "; did you mean " + meant + "?" : "");
        } else if (!column.key.empty() && std::ranges::count(columns, column.key, &TraceColumn::key) > 1) {
            diagnostics.refuse(line, "two columns give the {}; remove or rename one", column.key);
        }
    }
}

// A header that was typed above a tool's output, or that NumPy wrote, may have another separator than the rows.
char separator_of_rows(const TraceLayout& layout, const TableSample& sample, const Diagnostics& diagnostics) {
    const auto row = std::ranges::find_if(
        sample.lines, [&](const TextLine& line) { return line.text.data() >= layout.body.text.data(); });
    if (row == sample.lines.end()) return layout.separator;
    const auto fits = [&](char separator) {
        return split_cells(row->text, separator, diagnostics).size() == layout.columns.size();
    };
    if (layout.separator == ' ' ? split_cells(row->text, ' ', diagnostics).size() > 1
                                : row->text.find(layout.separator) != std::string_view::npos)
        return layout.separator;
    const auto* other = std::ranges::find_if(sample.separators, fits);
    return other == sample.separators.end() ? layout.separator : *other;
}

}  // namespace

std::optional<TraceLayout> find_trace_layout(std::string_view text, const TableSample& sample,
                                             Diagnostics& diagnostics) {
    // "Time and loss, as measured" is a title or a remark. A header has rows with as many cells.
    const auto is_prose = [&](const std::vector<TraceColumn>& columns, const TextLine& line) {
        return &line != &sample.lines.back() && std::ranges::none_of(cell_separators, [&](char separator) {
            return split_cells(sample.lines.back().text, separator, diagnostics).size() == columns.size();
        });
    };
    std::optional<TraceLayout> layout;
    const auto try_line = [&](const TextLine& line, bool is_comment) {
        for (const char separator : sample.separators) {
            std::vector<TraceColumn> columns = columns_named(split_names(line.text, separator, diagnostics));
            const bool has_other_words = std::ranges::count(columns, "", &TraceColumn::key) > 0;
            if (columns.empty() || ((is_comment || (separator == ' ' && has_other_words)) && is_prose(columns, line)))
                continue;
            layout = {std::move(columns), separator,
                      is_comment ? text_from(text, sample.lines[0]) : text_after(text, line)};
            check_columns(layout->columns, line.number, diagnostics);
            layout->separator = separator_of_rows(*layout, sample, diagnostics);
            return true;
        }
        return false;
    };
    // A title may name a time and a value too, so only what stands directly above the rows is sure to be the header.
    const auto has_a_header_below = [&](const TextLine& line) {
        for (const TextLine* below = &line + 1; below <= &sample.lines.back() && !is_digit(trim(below->text).front());
             ++below) {
            for (const char separator : sample.separators) {
                if (!columns_named(split_names(below->text, separator, diagnostics)).empty()) return true;
            }
        }
        return false;
    };
    for (const TextLine& line : sample.lines) {
        if ((!is_digit(trim(line.text).front()) && has_a_header_below(line)) || !try_line(line, false)) continue;
        if (&line != sample.lines.data())
            diagnostics.note("the lines above the header, which is line {}, are ignored", line.number);
        return layout;
    }
    for (auto comment = sample.comments.rbegin(); comment != sample.comments.rend(); ++comment) {
        if (try_line(*comment, true)) break;
    }
    return layout;
}

}  // namespace lrpcsim::app
