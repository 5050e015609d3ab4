#include "apps/scenario/toml_guard.hpp"

#include <algorithm>
#include <vector>

#include <fmt/format.h>

#include "apps/text/input_error.hpp"

namespace lrpcsim::app {
namespace {

// Looser than the limit on what is read, which can name the key.
constexpr std::size_t deepest_text = 100;
constexpr std::size_t most_tables = 100'000;

// The text starts with a quote.
std::size_t string_size(std::string_view text) {
    const std::string three(3, text[0]);
    const std::string_view mark = text.substr(0, text.starts_with(three) ? 3 : 1);
    std::size_t at = mark.size();
    while (at < text.size() && !text.substr(at).starts_with(mark)) at += text[0] == '"' && text[at] == '\\' ? 2 : 1;
    // A long string may end in quotes of its own.
    return std::min(text.size(), mark.size() == 3 ? text.find_first_not_of(text[0], at) : at + 1);
}

}  // namespace

void check_toml_shape(std::string_view text, const std::string& place) {
    std::vector<std::size_t> depths{0};  // inside each open bracket
    std::size_t line = 1, dots = 0, key_parts = 0, tables = 0;
    bool in_header = false;
    while (!text.empty()) {
        const char c = text[0];
        const std::size_t size = c == '"' || c == '\'' ? string_size(text)
                                 : c == '#'            ? std::min(text.find('\n'), text.size())
                                                       : 1;
        line += std::count(text.begin(), text.begin() + size, '\n');
        if (c == '.') ++dots;
        if (c == '=') key_parts = dots + 1;
        if (c == '[' && depths.size() == 1 && key_parts == 0) {
            in_header = true;
            tables += text.starts_with("[[node]]") || text.starts_with("[[link]]") ? 0 : 1;
        }
        if (c == '=' || (c == ']' && in_header)) tables += dots;
        if (c == '[' || c == '{') depths.push_back(depths.back() + std::max<std::size_t>(1, key_parts));
        if ((c == ']' || c == '}') && depths.size() > 1) depths.pop_back();
        if (c == '\n') in_header = false;
        if (std::string_view("[]{},\n").find(c) != std::string_view::npos) dots = key_parts = 0;
        if (c == '=') dots = 0;
        if (depths.back() + dots > deepest_text)
            throw InputError(fmt::format(
                "{}:{}: a key has too many parts, or is nested too deep; check the line's dots and brackets", place,
                line));
        if (tables > most_tables) {
            throw InputError(fmt::format(
                "{}:{}: more than {} tables and dotted keys; give what links share in [links], or use a topology file",
                place, line, most_tables));
        }
        text.remove_prefix(size);
    }
}

}  // namespace lrpcsim::app
