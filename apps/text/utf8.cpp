#include "apps/text/utf8.hpp"

#include "apps/text/text.hpp"

namespace lrpcsim::app {

char32_t take_code(std::string_view& text) {
    const auto lead = static_cast<unsigned char>(text.front());
    text.remove_prefix(1);
    if (lead < 0x80) return lead;
    if (lead < 0xC2 || lead > 0xF4) return invalid_code;
    const std::size_t following = lead < 0xE0 ? 1 : lead < 0xF0 ? 2 : 3;
    if (text.size() < following) return invalid_code;
    char32_t code = lead & (0x3FU >> following);
    for (const unsigned char byte : text.substr(0, following)) {
        if ((byte & 0xC0) != 0x80) return invalid_code;
        code = code << 6 | (byte & 0x3FU);
    }
    constexpr char32_t smallest[] = {0, 0x80, 0x800, 0x10000};
    if (code < smallest[following] || !is_unicode_scalar(code)) return invalid_code;
    text.remove_prefix(following);
    return code;
}

void append_utf8(std::string& text, char32_t code) {
    const int following = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    constexpr char32_t lead[] = {0, 0xC0, 0xE0, 0xF0};
    text += static_cast<char>(lead[following] | code >> (6 * following));
    for (int i = following - 1; i >= 0; --i) text += static_cast<char>(0x80 | (code >> (6 * i) & 0x3F));
}

}  // namespace lrpcsim::app
