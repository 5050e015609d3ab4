#include "apps/scenario/sweep.hpp"

#include <cmath>
#include <set>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "apps/text/input_error.hpp"
#include "apps/text/limits.hpp"
#include "apps/text/units.hpp"

namespace lrpcsim::app {
namespace {

// Without the rounding, 0.1 + 0.2 would show as 0.30000000000000004.
Json tidy(double value, double size) {
    value = std::abs(value) < 1e-12 * size ? 0 : std::strtod(fmt::format("{:.12g}", value).c_str(), nullptr);
    return value == std::floor(value) && std::abs(value) < 0x1p53 ? Json(static_cast<std::int64_t>(value))
                                                                  : Json(value);
}

Json range_values(const Setting& axis) {
    Section holder{axis.origin, "sweep."};
    holder.set(axis.key, {axis.value, axis.origin, "sweep." + axis.key});
    const Section range = holder.under(axis.key);
    range.check_keys({"from", "to", "step", "count", "log"});
    const auto number = [&](const char* key) {
        if (!range.required(key, "1").is_number())
            range.fail(key, "give a plain number, or list the values with their units");
        return range.required(key, "1").get<double>();
    };
    const double from = number("from"), to = number("to");
    const bool geometric = range.flag("log", false);
    if (range.has("step") == range.has("count") || (geometric && range.has("step"))) {
        range.fail("step", "give either step or count, and count if log = true");
    }
    if (geometric && (from <= 0 || to <= 0)) range.fail("from", "a range with log = true needs positive ends");
    double count = double(range.integer("count", 2, limits::points, 2));
    const double step = range.has("step") ? number("step") : (to - from) / (count - 1);
    if (range.has("step")) count = std::floor((to - from) / step + 1e-9) + 1;
    if (!(count >= 1 && count <= double(limits::points))) {
        range.fail("step", fmt::format("it must lead from {} to {} in at most {} steps", from, to, limits::points));
    }
    Json values = Json::array();
    for (std::size_t i = 0; double(i) < count; ++i) {
        values.push_back(geometric ? tidy(from * std::pow(to / from, double(i) / (count - 1)), 0)
                                   : tidy(from + double(i) * step, std::abs(step)));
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
