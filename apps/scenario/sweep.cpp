#include "apps/scenario/sweep.hpp"

#include <cmath>
#include <set>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "apps/text/input_error.hpp"
#include "apps/text/limits.hpp"
#include "apps/text/text.hpp"
#include "apps/text/units.hpp"

namespace lrpcsim::app {
namespace {

constexpr Section::Parser unit_parsers[] = {parse_probability, parse_duration, parse_rate, parse_bytes};

// Without the rounding, 0.1 + 0.2 would show as 0.30000000000000004.
Json tidy(double value, double size) {
    const int digits = std::abs(value) < 1e11 ? 12 : 16;
    value = std::abs(value) < 1e-12 * size ? 0 : std::strtod(fmt::format("{:.{}g}", value, digits).c_str(), nullptr);
    return value == std::floor(value) && std::abs(value) < 0x1p53 ? Json(static_cast<std::int64_t>(value))
                                                                  : Json(value);
}

// The unit of a range is the first that it gives.
std::string unit_of(const Section& range) {
    for (const char* key : {"from", "to", "step"}) {
        const std::string text = range.has(key) ? plain_text(range.settings.at(key).value) : "";
        if (const auto [number, unit] = split_unit(text); !number.empty() && !unit.empty()) return std::string(unit);
    }
    return "";
}

// As a number of that unit.
double range_number(const Section& range, const char* key, const std::string& unit) {
    const Json& value = range.required(key, "1");
    if (value.is_number() && (unit.empty() || value == 0)) return value.get<double>();
    const std::string text = plain_text(value);
    if (unit.empty()) range.fail(key, found_for_number(value) + R"(; give a number, or a quantity such as "2ms")");
    if (split_unit(text).unit == unit) return range.as_quantity(key, split_unit(text).number, parse_number);
    for (const Section::Parser parse : unit_parsers) {
        try {
            // A bare 5 beside "1Mbps" is hardly meant as 5 bit/s.
            if (value.is_string() || parse == parse_probability) return parse(text) / parse("1" + unit);
        } catch (const InputError&) {
            // It may be another kind of quantity.
        }
    }
    range.fail(key, fmt::format("found {}; give it a unit of the same kind as {}", shown(value), in_quotes(unit)));
}

// Doubles would round a large seed. Empty unless all values are whole.
Json whole_range(const Section& range) {
    const auto whole = [&](const char* key) -> std::optional<__int128> {
        const Json& value = range.required(key, "1");
        return value.is_number_integer() ? std::optional<__int128>(value.get<std::int64_t>()) : std::nullopt;
    };
    const std::optional<__int128> from = whole("from"), to = whole("to"),
                                  given = whole(range.has("step") ? "step" : "count");
    if (!from || !to || !given || *given == 0 || (range.has("count") && (*to - *from) % (*given - 1) != 0)) return {};
    const __int128 step = range.has("step") ? *given : (*to - *from) / (*given - 1);
    if (step == 0 || (*to != *from && (*to < *from) != (step < 0)) || (*to - *from) / step >= limits::points) return {};
    Json values;
    for (__int128 i = 0; i <= (*to - *from) / step; ++i) values.push_back(static_cast<std::int64_t>(*from + i * step));
    return values;
}

Json range_values(const Setting& axis) {
    Section holder{axis.origin, "sweep."};
    holder.set(axis.key, {axis.value, axis.origin, "sweep." + axis.key});
    const Section range = holder.under(axis.key);
    range.check_keys({"from", "to", "step", "count", "log"});
    const std::string unit = unit_of(range);
    const double from = range_number(range, "from", unit), to = range_number(range, "to", unit);
    const bool geometric = range.flag("log", false);
    if (range.has("step") == range.has("count") || (geometric && range.has("step"))) {
        range.fail("step", "give either step or count, and count if log = true");
    }
    if (geometric && (from <= 0 || to <= 0)) range.fail("from", "a range with log = true needs positive ends");
    double count = double(range.integer("count", 2, limits::points, 2));
    if (Json values = geometric ? Json() : whole_range(range); !values.empty()) return values;
    const double step = range.has("step") ? range_number(range, "step", unit) : (to - from) / (count - 1);
    if (range.has("step")) count = std::floor((to - from) / step + 1e-9) + 1;
    if (!(count >= 1 && count <= double(limits::points))) {
        range.fail("step", fmt::format("it must lead from {0}{2} to {1}{2} in at most {3} steps", from, to,
                                       printable(unit), limits::points));
    }
    Json values = Json::array();
    for (std::size_t i = 0; double(i) < count; ++i) {
        const Json value = geometric ? tidy(from * std::pow(to / from, double(i) / (count - 1)), 0)
                                     : tidy(from + double(i) * step, std::abs(step));
        values.push_back(unit.empty() ? value : Json(plain_text(value) + unit));
    }
    return values;
}

}  // namespace

std::vector<Json> sweep_points(const std::vector<Setting>& axes) {
    std::vector<Json> points{Json::object()};
    for (const Setting& axis : axes) {
        const auto fail = [&](const std::string& message) {
            throw InputError(fmt::format("{}: sweep.{}: {}", axis.origin, axis.key, message));
        };
        const Json values = axis.value.is_object() ? range_values(axis) : axis.value;
        if (!values.is_array() || values.empty())
            fail("give a list such as [0, 0.01], or a range such as { from = 0, to = 0.05, step = 0.01 }");
        if (points.front().contains(axis.key)) fail("it is swept twice; remove one");
        if (points.size() * values.size() > limits::points) {
            fail(fmt::format("the grid has {} points or more, and the limit is {}; use fewer values",
                             points.size() * values.size(), limits::points));
        }
        if (std::set<Json>(values.begin(), values.end()).size() < values.size())
            fail("a value is listed twice; use replications to repeat a point");
        std::vector<Json> longer;
        for (const Json& point : points) {
            for (const Json& value : values) longer.emplace_back(point)[axis.key] = value;
        }
        points = std::move(longer);
    }
    return points;
}

std::string point_text(const Json& point) {
    std::vector<std::string> parts;
    for (const auto& item : point.items()) parts.push_back(item.key() + " = " + plain_text(item.value()));
    return fmt::format("{}", fmt::join(parts, ", "));
}

std::optional<double> numeric_value(const Json& value) {
    if (value.is_number()) return value.get<double>();
    if (!value.is_string()) return {};
    for (const auto parse : {parse_number, parse_probability, parse_duration, parse_rate, parse_bytes}) {
        try {
            return parse(value.get<std::string>());
        } catch (const InputError&) {
            // It may be another kind of quantity.
        }
    }
    return {};
}

}  // namespace lrpcsim::app
