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

// Sets names in rows, and gives the place for each one's sample.
class Legend {
  public:
    Legend(Svg& svg, double left, double top, double right) : svg_(svg), left_(left), right_(right), next_{left, top} {}

    Spot add(const std::string& name) {
        const std::string label = Svg::shortened(name, 48);
        const double width = 46 + Svg::text_width(label);
        if (next_.x > left_ && next_.x + width > right_) next_ = {left_, next_.y + legend_line};
        svg_.text({next_.x + 30, next_.y + 4.5}, label);
        next_.x += width;
        return {next_.x - width + 12, next_.y};
    }
    double bottom() const { return next_.y + legend_line * 0.8; }

  private:
    static constexpr double legend_line = 20;

    Svg& svg_;
    double left_;
    double right_;
    Spot next_;
};

}  // namespace lrpcsim::app
