#include "apps/text/timestamps.hpp"

#include <chrono>
#include <utility>

#include "apps/text/text.hpp"

namespace lrpcsim::app {
namespace {

constexpr long double day_s = 86400;

// Takes parts from the front of a text. One that is not there gives 0, and leaves the scanner failed.
class TimeScanner {
  public:
    explicit TimeScanner(std::string_view text) : rest_(text) {}

    bool is_at_end() const { return rest_.empty(); }
    bool has_read_all() const { return rest_.empty() && !has_failed_; }

    bool skip(std::string_view word) {
        const bool is_there = rest_.starts_with(word);
        rest_.remove_prefix(is_there ? word.size() : 0);
        return is_there;
    }
    bool skip_one_of(std::string_view marks) {
        return !rest_.empty() && marks.find(rest_.front()) != std::string_view::npos && skip(rest_.substr(0, 1));
    }
    void expect_one_of(std::string_view marks) { has_failed_ |= !skip_one_of(marks); }

    // From `fewest` to `most` digits, whose value is below `limit`.
    int number(std::size_t fewest, std::size_t most, int limit) {
        int value = 0;
        std::size_t digits = 0;
        for (; digits < std::min(most, rest_.size()) && is_digit(rest_[digits]); ++digits)
            value = 10 * value + (rest_[digits] - '0');
        rest_.remove_prefix(digits);
        has_failed_ |= digits < fewest || value >= limit;
        return value;
    }

    // Any decimal mark, and the digits after it.
    long double fraction() {
        if (!skip_one_of(".,")) return 0;
        long double value = number(1, 1, 10), scale = 10;
        for (; !rest_.empty() && is_digit(rest_.front()) && scale < 1e30L; scale *= 10)
            value = 10 * value + number(1, 1, 10);
        return value / scale;
    }

  private:
    std::string_view rest_;
    bool has_failed_ = false;
};

constexpr int any_count = 100'000'000;

std::optional<long double> iso_duration(TimeScanner scanner) {
    long double seconds = 0;
    for (bool is_past_days = false; !scanner.is_at_end();) {
        is_past_days |= scanner.skip("T");
        long double count = scanner.number(1, 8, any_count);
        count += scanner.fraction();
        const long double unit = !is_past_days       ? (scanner.skip("D") ? day_s : 0)
                                 : scanner.skip("H") ? 3600
                                 : scanner.skip("M") ? 60
                                 : scanner.skip("S") ? 1
                                                     : 0;
        if (unit == 0) return {};
        seconds += count * unit;
    }
    return scanner.has_read_all() ? std::optional(seconds) : std::nullopt;
}

// How far the zone is ahead of UTC.
int zone_seconds(TimeScanner& scanner) {
    scanner.skip(" ");
    if (scanner.skip("Z") || scanner.skip("UTC") || scanner.skip("GMT")) return 0;
    const int sign = scanner.skip("+") ? 1 : scanner.skip("-") ? -1 : 0;
    if (sign == 0) return 0;
    const int hours = scanner.number(2, 2, 24);
    scanner.skip(":");
    return sign * (3600 * hours + 60 * scanner.number(0, 2, 60));
}

}  // namespace

std::optional<long double> parse_clock(std::string_view text) {
    TimeScanner scanner(text);
    if (text.size() > 1 && scanner.skip("P")) return iso_duration(scanner);
    int days = 0, first = scanner.number(1, 8, any_count);
    if (scanner.skip(" days") || scanner.skip(" day")) {
        if (scanner.has_read_all()) return first * day_s;
        scanner.skip(",");
        scanner.expect_one_of(" ");
        days = std::exchange(first, scanner.number(1, 2, 24));
    }
    scanner.expect_one_of(":");
    long double seconds = 60.0L * first + scanner.number(2, 2, 60);
    if (scanner.is_at_end()) return {};
    if (scanner.skip(":")) seconds = 60 * seconds + scanner.number(2, 2, 61);
    seconds += scanner.fraction();
    return scanner.has_read_all() ? std::optional(days * day_s + seconds) : std::nullopt;
}

std::optional<long double> parse_date(std::string_view text) {
    TimeScanner scanner(text);
    const int year = scanner.number(4, 4, 2100);
    const bool has_marks = scanner.skip_one_of("-/.");
    const std::size_t fewest = has_marks ? 1 : 2;
    const int month = scanner.number(fewest, 2, 13);
    if (has_marks) scanner.expect_one_of("-/.");
    const std::chrono::year_month_day date = std::chrono::year(year) / month / scanner.number(fewest, 2, 32);
    // Digits alone could be a plain number, unless they are as many as a recent date and time have.
    if (!date.ok() || (!has_marks && (year < 1990 || text.size() < 14))) return {};
    long double seconds = day_s * std::chrono::sys_days(date).time_since_epoch().count();
    if (!scanner.is_at_end()) {
        has_marks ? scanner.expect_one_of("T _") : void(scanner.skip_one_of("T_"));
        seconds += 3600 * scanner.number(fewest, 2, 24);
        if (has_marks) scanner.expect_one_of(":.-");
        seconds += 60 * scanner.number(2, 2, 60);
        if (!has_marks || scanner.skip_one_of(":.")) {
            seconds += scanner.number(2, 2, 61);
            seconds += scanner.fraction();
        }
        seconds -= zone_seconds(scanner);
    }
    return scanner.has_read_all() ? std::optional(seconds) : std::nullopt;
}

std::optional<std::string_view> epoch_unit(long double number) {
    for (const std::string_view unit : {"s", "ms", "us", "ns"}) {
        if (number >= 1e9L && number < 4e9L) return unit;
        number /= 1000;
    }
    return {};
}

}  // namespace lrpcsim::app
