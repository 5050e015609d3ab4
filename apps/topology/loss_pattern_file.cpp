#include "apps/topology/loss_pattern_file.hpp"

#include <charconv>

#include "apps/topology/column.hpp"
#include "apps/topology/row_reader.hpp"
#include "apps/topology/table_sample.hpp"
#include "lrpcsim/detail/stop.hpp"

namespace lrpcsim::app {
namespace {

bool names_losses(const std::string& name) {
    const std::string lower = lowercase(name);
    return classify_column(name).role == ColumnRole::loss || lower == "lost" || lower == "is_lost" ||
           lower == "losses" || lower == "drop" || lower == "dropped" || lower == "loss_pattern";
}

// Adds a run of 0s and 1s, or one of them as NumPy or pandas writes it. Returns whether the word was such.
bool add_losses(std::string_view word, std::vector<bool>& losses) {
    if (word.find_first_not_of("01") == std::string_view::npos) {
        for (const char digit : word) losses.push_back(digit == '1');
        return true;
    }
    const std::string lower = lowercase(word);
    double number = lower == "true" ? 1 : lower == "false" ? 0 : -1;
    const char* const end = word.data() + word.size();
    if (number < 0 && std::from_chars(word.data(), end, number).ptr != end) return false;
    losses.push_back(number == 1);
    return number == 0 || number == 1;
}

[[noreturn]] void refuse_word(std::string_view word, std::size_t line, const Diagnostics& diagnostics) {
    diagnostics.refuse(
        line,
        "found {}; a loss pattern has a 1 for each lost packet and a 0 for each other, and in a table its "
        "column is named lost",
        in_quotes(word));
}

std::vector<bool> losses_in_column(TextLine body, char separator, std::size_t column, const Diagnostics& diagnostics) {
    std::vector<bool> losses;
    Row row;
    for (RowReader rows(body.text, body.number, separator, diagnostics); rows.next(row);) {
        if (row.line % 65536 == 0) detail::throw_if_stopped();
        const std::size_t before = losses.size();
        const std::string_view cell = column < row.cells.size() ? row.cells[column] : std::string_view();
        if (!add_losses(cell, losses) || losses.size() != before + 1) refuse_word(cell, row.line, diagnostics);
    }
    return losses;
}

std::vector<bool> losses_in_lines(TextLine rest, const Diagnostics& diagnostics) {
    constexpr std::string_view between = " \t,;|[]\"";
    std::vector<bool> losses;
    for (; !rest.text.empty(); ++rest.number) {
        if (rest.number % 65536 == 0) detail::throw_if_stopped();
        std::string_view line = rest.text.substr(0, rest.text.find('\n'));
        rest.text.remove_prefix(std::min(rest.text.size(), line.size() + 1));
        for (line = trim(line); !line.empty() && comment_mark_size(line) == 0;) {
            const std::string_view word = line.substr(0, line.find_first_of(between));
            if (!add_losses(word, losses)) refuse_word(word, rest.number, diagnostics);
            line.remove_prefix(std::min(line.size(), word.size() + 1));
        }
    }
    return losses;
}

std::vector<bool> losses_in(std::string_view text, const Diagnostics& diagnostics) {
    const TableSample sample = take_sample(text);
    if (sample.lines.empty()) return {};
    for (const TextLine& line : sample.lines) {
        for (const char separator : sample.separators) {
            const std::vector<std::string> names = split_names(line.text, separator, diagnostics);
            // "Losses on the roof link" is a title.
            if (separator == ' ' && names.size() != split_cells(sample.lines.back().text, ' ', diagnostics).size())
                continue;
            if (const auto found = std::ranges::find_if(names, names_losses); found != names.end())
                return losses_in_column(text_after(text, line), names.size() > 1 ? separator : '\t',
                                        std::size_t(found - names.begin()), diagnostics);
        }
    }
    return losses_in_lines(text_from(text, sample.lines[0]), diagnostics);
}

}  // namespace

LossPatternFile parse_loss_pattern(std::string_view bytes, const std::string& name) {
    Diagnostics diagnostics(name);
    std::vector<bool> losses = losses_in(decode_text(bytes, name), diagnostics);
    if (losses.empty())
        diagnostics.refuse(1, "the loss pattern is empty; give a 1 for each lost packet and a 0 for each other");
    if (const auto lost = std::size_t(std::ranges::count(losses, true)); 2 * lost > losses.size())
        diagnostics.note("it loses {} of {} packets, as a 1 stands for a loss and not for an arrival", lost,
                         losses.size());
    return {std::move(losses), diagnostics.notes()};
}

}  // namespace lrpcsim::app
