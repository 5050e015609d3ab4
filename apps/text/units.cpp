#include "apps/text/units.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <initializer_list>
#include <optional>
#include <span>

#include <fmt/format.h>

#include "apps/text/input_error.hpp"
#include "apps/text/text.hpp"

namespace lrpcsim::app {
namespace {

constexpr auto npos = std::string_view::npos;
constexpr std::string_view typeset_minus = "−";
constexpr std::size_t longest_quantity = 400;  // room for any double written in full

[[noreturn]] void refuse(std::string_view text, std::string_view cause_and_remedy) {
    throw InputError(fmt::format("{} {}", in_quotes(trim(text)), cause_and_remedy));
}

bool is_one_of(std::string_view word, std::initializer_list<std::string_view> words) {
    return std::find(words.begin(), words.end(), word) != words.end();
}

bool all_digits(std::string_view text) {
    return std::all_of(text.begin(), text.end(), is_digit);
}

std::size_t sign_size(std::string_view text) {
    if (text.starts_with(typeset_minus)) return typeset_minus.size();
    return text.starts_with('-') || text.starts_with('+') ? 1 : 0;
}

bool is_negative(std::string_view number) {
    return sign_size(number) > 0 && number.front() != '+';
}

// The size of a mark that can only stand between groups of digits.
std::size_t group_mark_size(std::string_view text) {
    if (text.starts_with("’")) return 3;
    return text.starts_with('_') || text.starts_with('\'') ? 1 : leading_blank(text);
}

// The digits and marks of a number, with no sign or exponent.
std::string_view mantissa_of(std::string_view number) {
    number.remove_prefix(sign_size(number));
    return number.substr(0, number.find_first_of("eE"));
}

// "1,000" or "12.500": a lone mark that may separate thousands.
bool may_be_thousands(std::string_view mantissa, char mark) {
    const std::size_t at = mantissa.find(mark);
    return at >= 1 && at <= 3 && mantissa.size() == at + 4 && mantissa.front() != '0' &&
           all_digits(mantissa.substr(0, at)) && all_digits(mantissa.substr(at + 1));
}

// The last point or comma is the decimal mark, unless it repeats.
std::size_t find_decimal_mark(std::string_view mantissa) {
    const std::size_t last = mantissa.find_last_of(".,");
    return last != npos && mantissa.find(mantissa[last]) == last ? last : npos;
}

// The digits of "1 234 567"; nothing unless the groups are regular.
std::optional<std::string> ungroup(std::string_view whole) {
    const auto first_size =
        static_cast<std::size_t>(std::find_if_not(whole.begin(), whole.end(), is_digit) - whole.begin());
    std::string digits(whole.substr(0, first_size));
    whole.remove_prefix(first_size);
    if (whole.empty()) return digits;
    if (first_size == 0 || first_size > 3 || digits.front() == '0') return std::nullopt;
    const std::string_view mark = whole.substr(0, std::max<std::size_t>(1, group_mark_size(whole)));
    while (whole.starts_with(mark) && whole.size() >= mark.size() + 3) {
        digits += whole.substr(mark.size(), 3);
        whole.remove_prefix(mark.size() + 3);
    }
    if (!whole.empty() || !all_digits(digits)) return std::nullopt;
    return digits;
}

// The power of ten joins the exponent before the conversion, so that there is only one rounding.
double to_double(std::string_view text, std::string_view number, int power_of_ten) {
    if (number.size() > longest_quantity) refuse(text, "has too many digits; shorten it");
    const std::string_view mantissa = mantissa_of(number);
    if (may_be_thousands(mantissa, ',')) {
        const std::string_view before = mantissa.substr(0, mantissa.size() - 4),
                               after = mantissa.substr(mantissa.size() - 3);
        refuse(text, fmt::format("is ambiguous, as the comma may mark decimals or thousands; write {0}.{1} or {0}{1}",
                                 before, after));
    }
    const std::size_t mark = find_decimal_mark(mantissa);
    const std::optional<std::string> whole = ungroup(mantissa.substr(0, mark));
    const std::string_view fraction = mark == npos ? "" : mantissa.substr(mark + 1);
    if (!whole || !all_digits(fraction) || (whole->empty() && fraction.empty())) {
        refuse(text, "is not a number; write it like 1500, 0.02 or 1e-3");
    }

    std::int64_t exponent = 0;
    if (const std::size_t e = number.find_first_of("eE"); e != npos) {
        const std::string_view written = number.substr(e + 1);
        for (const char digit : written.substr(sign_size(written))) {
            exponent = std::min<std::int64_t>(10 * exponent + (digit - '0'), 100'000);
        }
        if (is_negative(written)) exponent = -exponent;
    }
    const std::string plain = fmt::format("0{}.{}e{}", *whole, fraction, exponent + power_of_ten);
    double value = 0;
    if (std::from_chars(plain.data(), plain.data() + plain.size(), value).ec != std::errc{}) {
        refuse(text, "is too large or too small to compute with; check its exponent");
    }
    return is_negative(number) && value != 0 ? -value : value;
}

struct Scale {
    int power_of_ten = 0;
    double factor = 1;
};

// Removes k, M, G, T or P, or Ki, Mi and so on. Case is free, as nobody counts in millibits.
Scale take_prefix(std::string_view& unit) {
    constexpr std::string_view names[] = {"kilo", "mega", "giga", "tera", "peta"};
    const std::string lower = lowercase(unit);
    int step = 0;
    for (const std::string_view name : names) {
        ++step;
        if (!lower.starts_with(name.front())) continue;
        const bool binary = lower.size() > 1 && lower[1] == 'i' && !lower.starts_with(name);
        unit.remove_prefix(lower.starts_with(name) ? name.size() : binary ? 2 : 1);
        return binary ? Scale{0, std::ldexp(1.0, 10 * step)} : Scale{3 * step};
    }
    return {};
}

std::optional<Scale> rate_scale(std::string_view unit) {
    if (unit == "m") return std::nullopt;  // more likely metres
    Scale scale = take_prefix(unit);
    if (unit.empty()) return scale;
    const std::string lower = lowercase(unit);
    std::string_view per_second;
    for (const std::string_view ending : {"ps", "/s", "/sec", "/second", " per second"}) {
        if (lower.ends_with(ending)) per_second = unit.substr(unit.size() - ending.size());
    }
    const std::string_view counted = unit.substr(0, unit.size() - per_second.size());
    if (is_one_of(lowercase(counted), {"b", "bit", "bits"}) && counted != "B") return scale;
    // In capitals, as in MBPS, the B no longer tells bytes from bits.
    const bool bytes =
        counted == "B" ? per_second == lowercase(per_second) : is_one_of(lowercase(counted), {"byte", "bytes"});
    if (!bytes || per_second.empty()) return std::nullopt;
    scale.factor *= 8;
    return scale;
}

std::optional<Scale> bytes_scale(std::string_view unit) {
    const Scale scale = take_prefix(unit);
    if (unit == "B" || is_one_of(lowercase(unit), {"byte", "bytes"})) return scale;
    return std::nullopt;
}

std::optional<Scale> duration_scale(std::string_view unit) {
    std::string lower = lowercase(unit);
    if (lower.ends_with("secs") || lower.ends_with("seconds")) lower.pop_back();
    if (is_one_of(lower, {"s", "sec", "second"})) return Scale{};
    if (is_one_of(lower, {"ms", "msec", "millisecond"})) return Scale{-3};
    // The micro sign and the Greek letter look alike.
    if (is_one_of(lower, {"us", "\u00B5s", "\u03BCs", "usec", "\u00B5sec", "\u03BCsec", "microsecond"}))
        return Scale{-6};
    if (is_one_of(lower, {"ns", "nsec", "nanosecond"})) return Scale{-9};
    if (is_one_of(lower, {"min", "minute", "minutes"})) return Scale{0, 60};
    if (is_one_of(lower, {"h", "hour", "hours"})) return Scale{0, 3600};
    return std::nullopt;
}

std::optional<Scale> probability_scale(std::string_view unit) {
    if (is_one_of(lowercase(unit), {"%", "％", "percent", "pct"})) return Scale{-2};
    if (unit == "‰") return Scale{-3};
    if (unit == "ppm") return Scale{-6};
    return std::nullopt;
}

std::optional<Scale> length_scale(std::string_view unit) {
    const std::string lower = lowercase(unit);
    if (is_one_of(lower, {"m", "metres", "meters"})) return Scale{};
    if (is_one_of(lower, {"km", "kilometres", "kilometers"})) return Scale{3};
    if (is_one_of(lower, {"mi", "mile", "miles"})) return Scale{0, 1609.344};
    return std::nullopt;
}

struct QuantityRules {
    std::string_view noun, examples;
    std::optional<Scale> (*scale_of)(std::string_view unit);
    bool needs_unit;
    double lowest, highest;
    std::string_view range;
};

const QuantityRules& rules_of(Quantity quantity) {
    // In the order of Quantity.
    static constexpr QuantityRules rules[] = {
        {"rate", "10 Mbit/s, or 1 MB/s for bytes", rate_scale, false, 1, 1e15, "1 bit/s to 1e15 bit/s"},
        {"duration", "2 ms, 50 us or 1.5 s", duration_scale, true, 0, 1e6, "0 to 1e6 s"},
        {"probability", "0.02 or 2%", probability_scale, false, 0, 1, "0 to 1, or 0% to 100%"},
        {"size", "1400 B, 1.4 kB or 1 KiB", bytes_scale, false, 0, 1e15, "0 to 1e15 B"},
        {"length", "120 km or 300 m", length_scale, true, 0, 1e14, "0 to 1e11 km"},
    };
    return rules[static_cast<std::size_t>(quantity)];
}

double parse_quantity(Quantity quantity, std::string_view text) {
    const QuantityRules& rules = rules_of(quantity);
    const auto [number, unit] = split_unit(text);
    if (number.empty()) refuse(text, fmt::format("is not a {}; write it like {}", rules.noun, rules.examples));
    const std::optional<Scale> scale = unit.empty() ? Scale{} : rules.scale_of(unit);
    if (!scale) {
        refuse(text, fmt::format("is not a {}, as the unit {} is unknown or ambiguous; write it like {}", rules.noun,
                                 in_quotes(unit), rules.examples));
    }
    const double value = to_double(text, number, scale->power_of_ten) * scale->factor;
    if (unit.empty() && rules.needs_unit && value > 0) {
        refuse(text, fmt::format("has no unit; write a {} like {}", rules.noun, rules.examples));
    }
    if (value < rules.lowest || value > rules.highest) {
        refuse(text, fmt::format("is out of range; give a {} from {}", rules.noun, rules.range));
    }
    return value;
}

// Each unit is 1000 times the one before it.
std::string format_scaled(double value, std::span<const std::string_view> units) {
    constexpr double rounds_to_thousand = 999.95;
    std::size_t unit = 0;
    for (; std::abs(value) >= rounds_to_thousand && unit + 1 < units.size(); ++unit) value /= 1000;
    if (std::abs(value) >= rounds_to_thousand) return fmt::format("{:.0f} {}", value, units[unit]);
    return fmt::format("{:.4g} {}", value, units[unit]);
}

}  // namespace

NumberAndUnit split_unit(std::string_view text) {
    text = trim(text);
    const auto digit_at = [&](std::size_t at) { return at < text.size() && is_digit(text[at]); };
    std::size_t end = sign_size(text);
    bool has_digit = false;
    while (end < text.size()) {
        if (digit_at(end) || text[end] == '.' || text[end] == ',') {
            has_digit = has_digit || digit_at(end);
            ++end;
        } else if (const std::size_t mark = group_mark_size(text.substr(end)); mark > 0 && digit_at(end + mark)) {
            end += mark;
        } else {
            break;
        }
    }
    if (!has_digit) return {{}, text};
    if (end < text.size() && (text[end] == 'e' || text[end] == 'E')) {
        std::size_t digits = end + 1 + sign_size(text.substr(end + 1));
        while (digit_at(digits)) end = ++digits;
    }
    return {text.substr(0, end), trim(text.substr(end))};
}

DecimalMark decimal_mark(std::string_view number) {
    const std::string_view mantissa = mantissa_of(number);
    const std::size_t last = mantissa.find_last_of(".,");
    if (last == npos) return DecimalMark::none;
    if (may_be_thousands(mantissa, '.')) return DecimalMark::point_or_thousands;
    const bool marks_decimals = find_decimal_mark(mantissa) == last;
    return (mantissa[last] == '.') == marks_decimals ? DecimalMark::point : DecimalMark::comma;
}

bool is_unit_of(Quantity quantity, std::string_view unit) {
    return !unit.empty() && rules_of(quantity).scale_of(unit).has_value();
}

double parse_rate(std::string_view text) {
    return parse_quantity(Quantity::rate, text);
}
double parse_duration(std::string_view text) {
    return parse_quantity(Quantity::duration, text);
}
double parse_probability(std::string_view text) {
    return parse_quantity(Quantity::probability, text);
}
double parse_length(std::string_view text) {
    return parse_quantity(Quantity::length, text);
}

double parse_bytes(std::string_view text) {
    const double bytes = parse_quantity(Quantity::bytes, text);
    if (bytes != std::floor(bytes)) refuse(text, "is not a whole number of bytes; write it like 1400 B or 1.4 kB");
    return bytes;
}

double parse_number(std::string_view text) {
    const auto [number, unit] = split_unit(text);
    if (number.empty() || !unit.empty()) refuse(text, "is not a plain number; write it like 1500, 0.02 or 1e-3");
    return to_double(text, number, 0);
}

std::string format_rate(double bps) {
    constexpr std::string_view units[] = {"bit/s", "kbit/s", "Mbit/s", "Gbit/s", "Tbit/s", "Pbit/s"};
    return format_scaled(bps, units);
}

std::string format_duration(double seconds) {
    constexpr std::string_view units[] = {"ns", "µs", "ms", "s"};
    return seconds == 0 ? "0 s" : format_scaled(seconds * 1e9, units);
}

}  // namespace lrpcsim::app
