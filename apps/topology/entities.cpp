#include "apps/topology/entities.hpp"

#include <charconv>
#include <cstdint>
#include <optional>

#include "apps/text/text.hpp"

namespace lrpcsim::app {
namespace {

constexpr std::size_t longest_entity = 12;

// GML takes these names for U+00A0 to U+00FF from HTML.
constexpr std::string_view latin1_names[96] = {
    "nbsp",   "iexcl",  "cent",   "pound",  "curren", "yen",    "brvbar", "sect",   "uml",    "copy",   "ordf",
    "laquo",  "not",    "shy",    "reg",    "macr",   "deg",    "plusmn", "sup2",   "sup3",   "acute",  "micro",
    "para",   "middot", "cedil",  "sup1",   "ordm",   "raquo",  "frac14", "frac12", "frac34", "iquest", "Agrave",
    "Aacute", "Acirc",  "Atilde", "Auml",   "Aring",  "AElig",  "Ccedil", "Egrave", "Eacute", "Ecirc",  "Euml",
    "Igrave", "Iacute", "Icirc",  "Iuml",   "ETH",    "Ntilde", "Ograve", "Oacute", "Ocirc",  "Otilde", "Ouml",
    "times",  "Oslash", "Ugrave", "Uacute", "Ucirc",  "Uuml",   "Yacute", "THORN",  "szlig",  "agrave", "aacute",
    "acirc",  "atilde", "auml",   "aring",  "aelig",  "ccedil", "egrave", "eacute", "ecirc",  "euml",   "igrave",
    "iacute", "icirc",  "iuml",   "eth",    "ntilde", "ograve", "oacute", "ocirc",  "otilde", "ouml",   "divide",
    "oslash", "ugrave", "uacute", "ucirc",  "uuml",   "yacute", "thorn",  "yuml"};

std::optional<char32_t> numbered_character(std::string_view digits) {
    const bool hexadecimal = digits.starts_with('x') || digits.starts_with('X');
    if (hexadecimal) digits.remove_prefix(1);
    std::uint32_t code = 0;
    const char* const end = digits.data() + digits.size();
    if (std::from_chars(digits.data(), end, code, hexadecimal ? 16 : 10).ptr != end) return std::nullopt;
    if (code == 0 || !is_unicode_scalar(code)) return std::nullopt;
    return code;
}

std::optional<char32_t> character(std::string_view name) {
    if (name.starts_with('#')) return numbered_character(name.substr(1));
    if (name == "amp") return U'&';
    if (name == "lt") return U'<';
    if (name == "gt") return U'>';
    if (name == "quot") return U'"';
    if (name == "apos") return U'\'';
    char32_t code = 0xA0;
    for (const std::string_view known : latin1_names) {
        if (name == known) return code;
        ++code;
    }
    return std::nullopt;
}

}  // namespace

std::string decode_entities(std::string_view text) {
    std::string decoded;
    for (std::size_t start = text.find('&'); start != std::string_view::npos; start = text.find('&')) {
        decoded += text.substr(0, start);
        text.remove_prefix(start + 1);
        const std::size_t end = text.substr(0, longest_entity).find(';');
        const std::optional<char32_t> code =
            end == std::string_view::npos ? std::nullopt : character(text.substr(0, end));
        append_utf8(decoded, code.value_or(U'&'));
        if (code) text.remove_prefix(end + 1);
    }
    decoded += text;
    return decoded;
}

}  // namespace lrpcsim::app
