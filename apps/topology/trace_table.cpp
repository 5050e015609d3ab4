#include "apps/topology/trace_table.hpp"

#include <charconv>
#include <cmath>

#include "apps/text/limits.hpp"
#include "apps/text/timestamps.hpp"
#include "apps/topology/column.hpp"
#include "apps/topology/row_reader.hpp"
#include "lrpcsim/detail/stop.hpp"

namespace lrpcsim::app {
namespace {

// As in a topology file, a smaller bare number more likely counts kbit/s or Mbit/s than bit/s.
constexpr double least_bare_trace_rate = 1e6;
constexpr long double seconds_in_a_day = 86400;

class TraceTableReader {
  public:
    TraceTableReader(const TraceLayout& layout, Diagnostics& diagnostics)
        : layout_(layout), diagnostics_(diagnostics), columns_(layout.columns.begin(), layout.columns.end()) {}

    std::shared_ptr<const channel::Trace> read() {
        Row row;
        for (RowReader rows(layout_.body.text, layout_.body.number, layout_.separator, diagnostics_); rows.next(row);) {
            if (starts_.size() % 65536 == 0) detail::throw_if_stopped();
            read_row(row);
        }
        if (starts_.empty()) diagnostics_.refuse(layout_.body.number, "the table has no rows; add one for each time");
        if (doubtful_line_ > 0 && (has_comma_ || (layout_.separator == ';' && !has_point_))) {
            diagnostics_.refuse(doubtful_line_,
                                "a point before three digits may mark thousands in a file like this; leave it out if "
                                "it does, and else add a 0");
        }
        if (starts_.size() > 1 && starts_.back() == 0)
            diagnostics_.refuse(row.line, "every row has the same time; give times with more digits");
        // From 2000 to 2099, and under a day long.
        if (has_bare_times_ && first_s_ >= 36526 && first_s_ < 73051 && last_s_ > first_s_ && last_s_ - first_s_ < 1) {
            diagnostics_.refuse(
                row.line,
                "these times look like a spreadsheet's count of days; format them as 2025-03-01 10:00:00, or "
                "name the column time_s if they are seconds");
        }
        const channel::Time period =
            starts_.size() == 1 ? channel::from_seconds(1)
                                : 2 * starts_.back() - *std::prev(std::ranges::lower_bound(starts_, starts_.back()));
        spread_repeated_times(period);
        channel::Trace::Columns values;
        for (ColumnValues& column : columns_) {
            if (!column.key.empty() && column.key != "time") values[column.key] = std::move(column.values);
        }
        return std::make_shared<const channel::Trace>(std::move(starts_), period, std::move(values));
    }

  private:
    struct ColumnValues : TraceColumn {
        explicit ColumnValues(const TraceColumn& column) : TraceColumn(column) {}

        std::vector<double> values;
        // Parsing a unit takes far longer than a number, so the last one's size is kept.
        std::optional<std::string> last_unit;
        double unit_size = 1;
    };
    enum class TimeForm { number, clock, date };

    // A log whose clock is coarser than its samples gives several rows one time.
    void spread_repeated_times(channel::Time period) {
        for (std::size_t first = 0, end = 1; first < starts_.size(); first = end++) {
            while (end < starts_.size() && starts_[end] == starts_[first]) ++end;
            if (end == first + 1) continue;
            diagnostics_.note("rows that have the same time share the time until the next one equally");
            const channel::Time each =
                ((end < starts_.size() ? starts_[end] : period) - starts_[first]) / channel::Time(end - first);
            for (std::size_t i = first + 1; i < end; ++i) starts_[i] = starts_[i - 1] + each;
        }
    }

    void read_row(const Row& row) {
        if (row.cells.size() > columns_.size())
            diagnostics_.refuse(row.line,
                                "this row has more cells than the header; remove spaces or separators inside values");
        if (row.cells.size() == 1 && row.cells[0].find_first_of(cell_separators.substr(0, 4)) != std::string::npos &&
            layout_.separator != ';')
            diagnostics_.refuse(row.line, "this row has another separator than those above it; use one throughout");
        for (std::size_t i = 0; i < columns_.size(); ++i) {
            ColumnValues& column = columns_[i];
            if (column.key.empty()) continue;
            if (i >= row.cells.size() || is_missing(row.cells[i])) {
                if (column.values.empty())
                    diagnostics_.refuse(row.line, "{} has no value here; give one", in_quotes(column.name));
                diagnostics_.note("where {} has no value, the one above it holds", in_quotes(column.name));
                column.values.push_back(column.values.back());
                continue;
            }
            try {
                column.key == "time" ? add_time(column, row.cells[i], row)
                                     : column.values.push_back(value_of(column, row.cells[i], row.line));
            } catch (const InputError& error) {
                diagnostics_.refuse(row.line, "{}: {}", printable(column.name), error.what());
            }
        }
    }

    template <class Number>
    Number number_in(std::string_view text, std::size_t line) {
        const DecimalMark mark = layout_.separator == ',' ? DecimalMark::none : decimal_mark(text);
        has_point_ = has_point_ || mark == DecimalMark::point;
        has_comma_ = has_comma_ || mark == DecimalMark::comma;
        if (mark == DecimalMark::point_or_thousands && doubtful_line_ == 0) doubtful_line_ = line;
        Number number = 0;
        const auto [stop, error] = std::from_chars(text.data(), text.data() + text.size(), number);
        return stop == text.data() + text.size() && error == std::errc() && std::isfinite(number) ? number
                                                                                                  : parse_number(text);
    }

    static double parse_as(const std::string& key, const std::string& text) {
        return key == "rate"                     ? parse_rate(text)
               : key == "time" || key == "delay" ? parse_duration(text)
                                                 : parse_probability(text);
    }

    // `cell` stands in the message if the unit is none of the column's.
    static double size_of(std::string_view unit, ColumnValues& column, std::string_view cell) {
        if (unit == column.last_unit) return column.unit_size;
        try {
            column.unit_size = unit.empty() ? 1 : parse_as(column.key, fmt::format("1 {}", unit));
        } catch (const InputError&) {
            parse_as(column.key, split_unit(cell).unit.empty() ? fmt::format("{} {}", cell, unit) : std::string(cell));
            throw;
        }
        column.last_unit = unit;
        return column.unit_size;
    }

    double value_of(ColumnValues& column, std::string_view cell, std::size_t line) {
        const bool is_chance = column.key != "rate" && column.key != "delay" && column.key != "snr_db";
        if (is_chance && is_letter(cell.front()) && (lowercase(cell) == "true" || lowercase(cell) == "false"))
            return lowercase(cell) == "true" ? 1 : 0;
        if (const auto seconds = column.key == "delay" ? parse_clock(cell) : std::nullopt)
            return parse_duration(fmt::format("{} s", double(*seconds)));
        const auto [digits, own_unit] = split_unit(cell);
        const auto number = number_in<double>(digits.empty() ? cell : digits, line);
        const std::string_view unit = own_unit.empty() ? std::string_view(column.unit) : own_unit;
        if (column.key == "snr_db") {
            if (number >= -50 && number <= 150 && (unit.empty() || lowercase(unit) == "db")) return number;
            throw InputError(fmt::format("found {}; give -50 to 150 dB", in_quotes(cell)));
        }
        if (unit.empty() && number != 0 &&
            (column.key == "delay" || (column.key == "rate" && number < least_bare_trace_rate))) {
            throw InputError(fmt::format("{} has no unit; add one to the value, or to the name as in {}",
                                         in_quotes(cell), column.key == "rate" ? "rate_mbps" : "delay_ms"));
        }
        const double value = number * size_of(unit, column, cell);
        const double most = column.key == "rate" ? 1e15 : column.key == "delay" ? limits::longest_duration_s : 1;
        // Out of its range, the usual parser has the words for it.
        return value >= 0 && value <= most ? value : parse_as(column.key, fmt::format("{} {}", digits, unit));
    }

    // The first row decides whether bare numbers count from 1970, and in which unit.
    void choose_time_unit(ColumnValues& column, long double first, std::string_view cell) {
        const std::optional<std::string_view> since_1970 = epoch_unit(first);
        if (column.unit.empty() && since_1970) {
            diagnostics_.note("times are read as {} since 1970; a header such as time_ms gives another unit",
                              *since_1970);
            column.unit = *since_1970;
        } else if (column.unit.empty()) {
            has_bare_times_ = true;
            diagnostics_.note("times without a unit are read as seconds; a header such as time_ms gives another");
        } else if (since_1970 &&
                   size_of(column.unit, column, cell) > parse_duration(fmt::format("1 {}", *since_1970))) {
            throw InputError(fmt::format("{} looks like {} since 1970, but the header says {}; name the column time_{}",
                                         in_quotes(cell), *since_1970, printable(column.unit), *since_1970));
        }
    }

    std::pair<TimeForm, long double> time_in(ColumnValues& column, std::string_view cell, std::size_t line) {
        if (const std::optional<long double> seconds = parse_clock(cell)) return {TimeForm::clock, *seconds};
        // Digits alone are a date only if those of the first row were.
        if (const auto seconds = starts_.empty() || form_ == TimeForm::date ? parse_date(cell) : std::nullopt)
            return {TimeForm::date, *seconds};
        const auto [digits, own_unit] = split_unit(cell);
        if (digits.empty() || (!own_unit.empty() && !is_unit_of(Quantity::duration, own_unit))) {
            throw InputError(
                fmt::format("{} is not a time; write it like 1.5, 1500ms, 10:00:01.5 or, with the year first, "
                            "2025-03-01T10:00:01.5",
                            in_quotes(cell)));
        }
        const auto number = number_in<long double>(digits, line);
        if (own_unit.empty() && starts_.empty()) choose_time_unit(column, number, cell);
        // A unit such as 0.001 has no exact double, and the first time is subtracted only later.
        const double size = size_of(own_unit.empty() ? std::string_view(column.unit) : own_unit, column, cell);
        return {TimeForm::number, size < 1 ? number / std::round(1 / size) : number * size};
    }

    // How far the row's date, if it has one, lies after the first row's.
    long double date_offset(const Row& row) {
        const auto place = std::size_t(std::ranges::find_if(columns_, &TraceColumn::is_the_date) - columns_.begin());
        if (place >= row.cells.size()) return 0;
        if (starts_.empty()) first_date_ = row.cells[place];
        if (row.cells[place] == first_date_) return 0;
        const std::optional<long double> first = parse_date(first_date_), own = parse_date(row.cells[place]);
        if (first && own) return *own - *first;
        throw InputError(fmt::format("the date changes to {}; write dates with the year first, as in 2025-03-01",
                                     in_quotes(row.cells[place])));
    }

    void add_time(ColumnValues& column, std::string_view cell, const Row& row) {
        const std::size_t line = row.line;
        auto [form, seconds] = time_in(column, cell, line);
        if (form == TimeForm::clock) seconds += date_offset(row);
        if (starts_.empty()) std::tie(form_, first_s_, last_s_) = std::tuple(form, seconds, seconds);
        if (form != form_)
            throw InputError(
                fmt::format("{} is not written like the first time; use one form throughout", in_quotes(cell)));
        if (form == TimeForm::clock && last_s_ - seconds > seconds_in_a_day * 3 / 4 && last_s_ < seconds_in_a_day) {
            diagnostics_.note("the clock is taken to pass midnight on line {}", line);
            first_s_ -= seconds_in_a_day;
        } else if (seconds < last_s_) {
            throw InputError("this time is before the one above it; sort the rows");
        }
        last_s_ = seconds;
        if (seconds - first_s_ > limits::longest_duration_s)
            throw InputError(
                fmt::format("the trace lasts over {} s; check the unit of its times", limits::longest_duration_s));
        starts_.push_back(channel::from_seconds(double(seconds - first_s_)));
    }

    const TraceLayout& layout_;
    Diagnostics& diagnostics_;
    std::vector<ColumnValues> columns_;
    std::vector<channel::Time> starts_;
    TimeForm form_ = TimeForm::number;
    bool has_bare_times_ = false;  // nothing says that they are seconds
    std::string first_date_;
    long double first_s_ = 0, last_s_ = 0;
    bool has_point_ = false, has_comma_ = false;
    std::size_t doubtful_line_ = 0;
};

}  // namespace

std::shared_ptr<const channel::Trace> read_trace_table(const TraceLayout& layout, Diagnostics& diagnostics) {
    return TraceTableReader(layout, diagnostics).read();
}

}  // namespace lrpcsim::app
