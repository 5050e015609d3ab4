#include "apps/views/report/svg.hpp"

#include <array>

#include <fmt/format.h>

#include "apps/text/text.hpp"

namespace lrpcsim::app {

std::string escaped(std::string_view text) {
    std::string safe;
    for (const char c : printable(text)) {
        safe += c == '&'    ? "&amp;"
                : c == '<'  ? "&lt;"
                : c == '>'  ? "&gt;"
                : c == '"'  ? "&quot;"
                : c == '\'' ? "&#39;"
                            : std::string(1, c);
    }
    // XML has no place for U+FFFE and U+FFFF.
    for (const std::string_view banned : {"\xef\xbf\xbe", "\xef\xbf\xbf"}) {
        for (std::size_t at = 0; (at = safe.find(banned, at)) != std::string::npos;)
            safe.replace(at, banned.size(), "\xef\xbf\xbd");
    }
    return safe;
}

std::string_view series_colour(std::size_t index) {
    constexpr std::array<std::string_view, 8> colours{"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                                      "#e69f00", "#56b4e9", "#000000", "#8c8c00"};
    return colours.at(index % colours.size());
}

double Svg::text_width(std::string_view text, double size) {
    return 0.58 * size * double(display_width(printable(text)));
}

std::string Svg::shortened(std::string_view text, std::size_t characters) {
    std::size_t end = 0;
    for (std::size_t seen = 0; end < text.size(); ++end) {
        if ((static_cast<unsigned char>(text[end]) & 0xc0) != 0x80 && ++seen > characters)
            return std::string(text.substr(0, end)) + "…";
    }
    return std::string(text);
}

void Svg::path(std::string_view steps, std::string_view style, std::string_view hint) {
    body_ += fmt::format(R"(<path d="{}" {}{})", steps, style,
                         hint.empty() ? "/>\n" : "><title>" + escaped(hint) + "</title></path>\n");
}

void Svg::line(Spot from, Spot to, std::string_view style, std::string_view hint) {
    path(fmt::format("M{:.1f} {:.1f}L{:.1f} {:.1f}", from.x, from.y, to.x, to.y), style, hint);
}

void Svg::rectangle(Spot corner, double width, double height, std::string_view style, std::string_view hint) {
    path(fmt::format("M{:.1f} {:.1f}h{:.1f}v{:.1f}h{:.1f}z", corner.x, corner.y, width, height, -width), style, hint);
}

void Svg::marker(Spot centre, std::size_t shape, double radius, std::string_view style, std::string_view hint) {
    const auto [x, y] = centre;
    const double r = radius, wide = 1.25 * radius;
    switch (shape % 5) {
        case 0:
            return path(
                fmt::format("M{0:.1f} {1:.1f}a{2} {2} 0 1 0 {3} 0a{2} {2} 0 1 0 {4} 0z", x - r, y, r, 2 * r, -2 * r),
                style, hint);
        case 1:
            return rectangle({x - 0.9 * r, y - 0.9 * r}, 1.8 * r, 1.8 * r, style, hint);
        case 2:
            return path(fmt::format("M{:.1f} {:.1f}l{} {}h{}z", x, y - wide, wide, wide + r, -2 * wide), style, hint);
        case 3:
            return path(fmt::format("M{0:.1f} {1:.1f}l{2} {2}l{3} {2}l{3} {3}z", x, y - wide, wide, -wide), style,
                        hint);
        default:
            return path(fmt::format("M{:.1f} {:.1f}l{} {}h{}z", x, y + wide, wide, -wide - r, -2 * wide), style, hint);
    }
}

void Svg::text(Spot at, std::string_view content, std::string_view style) {
    body_ += fmt::format(R"(<text x="{:.1f}" y="{:.1f}" {}>{}</text>)", at.x, at.y, style, escaped(content)) + "\n";
}

std::string Svg::document(double width, double height, std::string_view title) const {
    return fmt::format(
        R"(<svg xmlns="http://www.w3.org/2000/svg" width="{0:.0f}" height="{1:.0f}" viewBox="0 0 {0:.0f} {1:.0f}" role="img" )"
        R"(aria-label="{2}" font-family="Helvetica, Arial, sans-serif" font-size="{3}" fill="#222">)"
        "\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{4}</svg>\n",
        width, height, escaped(title), font_size, body_);
}

}  // namespace lrpcsim::app
