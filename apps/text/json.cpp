#include "apps/text/json.hpp"

#include <fmt/format.h>

#include "apps/text/input_error.hpp"

namespace lrpcsim::app {
namespace {

constexpr int deepest_nesting = 64;

// Copying and printing a value recurse, so depth is checked before there is one.
bool nests_too_deeply(std::string_view text) {
    int depth = 0;
    bool in_string = false;
    for (std::size_t i = 0; i < text.size() && depth <= deepest_nesting; ++i) {
        const char c = text[i];
        if (in_string && c == '\\') ++i;
        if (c == '"') in_string = !in_string;
        if (!in_string) depth += c == '[' || c == '{' ? 1 : c == ']' || c == '}' ? -1 : 0;
    }
    return depth > deepest_nesting;
}

}  // namespace

Json parse_json(std::string_view text, const std::string& place) {
    if (nests_too_deeply(text)) {
        throw InputError(
            fmt::format("{}: the JSON is nested more than {} deep; check its brackets", place, deepest_nesting));
    }
    try {
        return Json::parse(text);
    } catch (const Json::exception& error) {
        const std::string_view message = error.what();
        throw InputError(fmt::format("{}: this is not valid JSON ({:.200}); mend it, or write the file again", place,
                                     message.substr(message.find(']') + 2)));
    }
}

std::string json_text(const Json& value, int indent) {
    return value.dump(indent, ' ', false, Json::error_handler_t::replace);
}

std::string plain_text(const Json& value) {
    if (value.is_string()) return value.get<std::string>();
    return value.is_number_float() ? fmt::format("{}", value.get<double>()) : json_text(value);
}

std::string shown(const Json& value) {
    const std::string text = json_text(value);
    return text.size() > 60 ? text.substr(0, 57) + "..." : text;
}

void check_format(const Json& document, std::string_view format, int newest_version, const std::string& place) {
    if (!document.is_object() || document.value("format", Json()) != format) {
        throw InputError(fmt::format(R"({}: "format" is not "{}"; give a file of that format)", place, format));
    }
    const Json version = document.value("version", Json());
    if (!version.is_number() || version < 1) {
        throw InputError(fmt::format(R"({}: "version" is {}; give the number {}, without quotes)", place,
                                     shown(version), newest_version));
    }
    if (version > newest_version) {
        throw InputError(
            fmt::format("{}: this program reads up to version {} of the format, not version {}; use a newer lrpcsim",
                        place, newest_version, shown(version)));
    }
}

}  // namespace lrpcsim::app
