#include "apps/topology/attributes.hpp"

#include "apps/text/text.hpp"

namespace lrpcsim::app {
namespace {

// The first of `marks` that is outside Python's strings, and outside any brackets that open in the text.
std::size_t find_outside(std::string_view text, std::string_view marks) {
    std::size_t depth = 0;
    char quote = 0;
    for (std::size_t i = 0; i < text.size() && text[i] != '\n'; ++i) {
        const char c = text[i];
        if (quote != 0) {
            i += c == '\\' ? 1 : 0;
            if (c == quote) quote = 0;
        } else if (depth == 0 && marks.find(c) != std::string_view::npos) {
            return i;
        } else if (c == '\'' || c == '"') {
            quote = c;
        } else if (c == '(' || c == '[' || c == '{') {
            ++depth;
        } else if (depth > 0 && (c == ')' || c == ']' || c == '}')) {
            --depth;
        }
    }
    return std::string_view::npos;
}

std::string plain_value(std::string_view text) {
    text = trim(text);
    // NumPy 2 writes np.float64(1.5).
    if (const std::size_t open = text.find('('); text.starts_with("np.") && open != std::string_view::npos)
        text = text.substr(open + 1, text.size() - open - 2);
    if (text.size() > 1 && (text.front() == '\'' || text.front() == '"') && text.back() == text.front())
        text = text.substr(1, text.size() - 2);
    return std::string(text);
}

}  // namespace

std::size_t group_size(std::string_view text) {
    const std::size_t close = find_outside(text.substr(1), ")]}");
    return close == std::string_view::npos ? 0 : close + 2;
}

std::optional<Attributes> attributes_in(std::string_view cell) {
    if (!cell.starts_with('{')) {
        const std::size_t equals = cell.find('=');
        if (equals == 0 || equals == std::string_view::npos) return {};
        return Attributes{{plain_value(cell.substr(0, equals)), plain_value(cell.substr(equals + 1))}};
    }
    if (group_size(cell) != cell.size()) return {};
    Attributes attributes;
    for (std::string_view rest = trim(cell.substr(1, cell.size() - 2)); !rest.empty();) {
        const std::string_view item = rest.substr(0, find_outside(rest, ","));
        rest = trim(rest.substr(std::min(rest.size(), item.size() + 1)));
        const std::size_t colon = find_outside(item, ":");
        if (colon == std::string_view::npos) return {};
        attributes.emplace_back(plain_value(item.substr(0, colon)), plain_value(item.substr(colon + 1)));
    }
    return attributes;
}

}  // namespace lrpcsim::app
