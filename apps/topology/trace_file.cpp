#include "apps/topology/trace_file.hpp"

#include <charconv>

#include "apps/text/limits.hpp"
#include "apps/topology/row_reader.hpp"
#include "apps/topology/trace_formats.hpp"
#include "apps/topology/trace_table.hpp"
#include "lrpcsim/detail/stop.hpp"

namespace lrpcsim::app {
namespace {

constexpr std::string_view pattern_advice =
    "if it records which packets were lost, give it as loss_pattern in place of trace";
constexpr std::string_view table_advice =
    "if it holds rates or other values, add a column of times and a header such as time_s,rate_mbps";

// Moves past the next line that is neither empty nor a comment. Its text is empty at the end of the file.
TextLine next_line(TextLine& rest) {
    while (!rest.text.empty()) {
        const std::size_t end = std::min(rest.text.find('\n'), rest.text.size());
        const TextLine line{trim(rest.text.substr(0, end)), rest.number++};
        rest.text.remove_prefix(std::min(end + 1, rest.text.size()));
        if (line.number % 65536 == 0) detail::throw_if_stopped();
        if (!line.text.empty() && (is_digit(line.text[0]) || comment_mark_size(line.text) == 0)) return line;
    }
    return {{}, rest.number};
}

bool has_only_bits(const TextLine& line) {
    return line.text.find_first_not_of("01 \t,;[]") == std::string_view::npos;
}

// Any column of whole numbers that never falls is in Mahimahi's format, but may be meant as something else.
void doubt_opportunities(const std::vector<std::uint32_t>& times, const TableSample& sample, Diagnostics& diagnostics) {
    const bool is_a_row_of_bits = times.size() == 1 && times[0] >= 1000 && has_only_bits(sample.lines[0]);
    if (is_a_row_of_bits || (times.back() == 1 && times.front() == 0)) {
        diagnostics.note("it has only 0s and 1s, and is read as Mahimahi's times in milliseconds; {}", pattern_advice);
    } else if (times.size() >= 3 && times.front() > times.back() / 2 && times.front() >= 10) {
        diagnostics.note(
            "it is read as Mahimahi's times in milliseconds, so nothing crosses for the first {} of {} ms; {}",
            times.front(), times.back(), table_advice);
    }
}

std::shared_ptr<const channel::Trace> read_opportunities(TextLine rest, const TableSample& sample,
                                                         Diagnostics& diagnostics) {
    std::vector<std::uint32_t> times;
    for (TextLine line = next_line(rest); !line.text.empty(); line = next_line(rest)) {
        std::uint32_t time = 0;
        const char* end = line.text.data() + line.text.size();
        const auto [stop, error] = std::from_chars(line.text.data(), end, time);
        const bool is_a_time = stop == end && error == std::errc() && time <= limits::longest_duration_s * 1000;
        if (times.empty() && has_only_bits(line) &&
            (!is_a_time || (line.text.size() > 2 && line.text[0] == '0' && sample.lines.size() == 1)))
            diagnostics.refuse(line.number, "this line of 0s and 1s is no time in Mahimahi's format; {}",
                               pattern_advice);
        if (!is_a_time) {
            diagnostics.refuse(
                line.number,
                "found {}; in Mahimahi's format each line is one whole number of milliseconds, up to {}; {}",
                in_quotes(line.text), limits::longest_duration_s * 1000, table_advice);
        }
        if (!times.empty() && time < times.back()) {
            diagnostics.refuse(line.number,
                               "this column falls from {} to {}, and times in Mahimahi's format never fall; {}",
                               times.back(), time, times.back() == 1 ? pattern_advice : table_advice);
        }
        times.push_back(time);
    }
    if (times.back() == 0)
        diagnostics.refuse(rest.number - 1, "the trace lasts for no time; end it with a time above 0, or, {}",
                           pattern_advice);
    doubt_opportunities(times, sample, diagnostics);
    return std::make_shared<const channel::Trace>(std::move(times));
}

std::shared_ptr<const channel::Trace> read_trace(std::string_view text, Diagnostics& diagnostics) {
    const TableSample sample = take_sample(text);
    if (sample.lines.empty())
        diagnostics.refuse(1, "the trace is empty; give a time in milliseconds on each line, or a table");
    if (const std::optional<TraceLayout> layout = find_trace_layout(text, sample, diagnostics))
        return read_trace_table(*layout, diagnostics);
    const TextLine& first = sample.lines.front();
    refuse_other_measurements(text, sample, diagnostics);
    if (is_digit(trim(first.text).front())) return read_opportunities({text, 1}, sample, diagnostics);
    const auto is_one_bit = [](const TextLine& line) { return trim(line.text) == "0" || trim(line.text) == "1"; };
    if (has_only_bits(first) ||
        (sample.lines.size() > 1 && std::all_of(sample.lines.begin() + 1, sample.lines.end(), is_one_bit)))
        diagnostics.refuse(first.number, "these 0s and 1s have no times; {}", pattern_advice);
    diagnostics.refuse(first.number,
                       "found {}; a trace has either a time in milliseconds on each line, or a header with time "
                       "and any of rate, delay, loss, corrupt, symbol_error and snr_db, such as time_s,rate_mbps",
                       in_quotes(trim(first.text)));
}

}  // namespace

TraceFile parse_trace(std::string_view bytes, const std::string& name) {
    Diagnostics diagnostics(name);
    auto trace = read_trace(decode_text(bytes, name), diagnostics);
    return {std::move(trace), diagnostics.notes()};
}

}  // namespace lrpcsim::app
