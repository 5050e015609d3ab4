#pragma once

#include <string>
#include <string_view>

namespace lrpcsim::app {

// A user's text, safe between tags and inside quoted attributes of HTML and SVG.
std::string escaped(std::string_view text);

// Okabe and Ito's colours, which colour-blind readers can tell apart.
std::string_view series_colour(std::size_t index);

struct Spot {
    double x;
    double y;
};

// A drawing that is the same inline and as a file: it has no styles, ids or scripts.
class Svg {
  public:
    static constexpr double font_size = 13;
    // An estimate, for leaving room.
    static double text_width(std::string_view text, double size = font_size);
    // Cut to about this many characters.
    static std::string shortened(std::string_view text, std::size_t characters);

    // `style` is attributes, such as R"(stroke="black")". `hint` shows on hovering.
    void line(Spot from, Spot to, std::string_view style, std::string_view hint = {});
    void path(std::string_view steps, std::string_view style, std::string_view hint = {});
    void rectangle(Spot corner, double width, double height, std::string_view style, std::string_view hint = {});
    // A circle, square, triangle, diamond, and so on in turn.
    void marker(Spot centre, std::size_t shape, double radius, std::string_view style, std::string_view hint = {});
    void text(Spot at, std::string_view content, std::string_view style = {});

    std::string document(double width, double height, std::string_view title) const;

  private:
    std::string body_;
};

}  // namespace lrpcsim::app
