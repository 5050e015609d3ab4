#include "apps/views/report/scale.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

namespace lrpcsim::app {
namespace {

std::string power_of_ten(int exponent) {
    constexpr std::array<std::string_view, 10> digits{"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
    if (exponent == 0) return "1";
    std::string text = "10";
    for (const char c : std::to_string(exponent)) text += c == '-' ? "⁻" : digits.at(c - '0');
    return text;
}

}  // namespace

Scale::Scale(const Axis& axis, double low, double high, double from_pixel, double to_pixel)
    : logarithmic_(axis.logarithmic),
      low_(low > high ? 1 : low),
      high_(low > high ? 1 : high),
      from_pixel_(from_pixel),
      to_pixel_(to_pixel) {
    if (axis.categories.empty()) {
        high_ = std::min(high_, axis.most);
        if (low_ >= axis.most) low_ = axis.most - 1;
        logarithmic_ ? fit_logarithmic() : fit_linear(axis.whole_numbers || axis.exponents);
        // A line at the very top keeps off the frame.
        if (high_ == axis.most) high_ += 0.02 * (high_ - low_);
        for (Tick& tick : ticks_) tick.label = axis.exponents ? power_of_ten(int(std::lround(tick.value))) : tick.label;
        return;
    }
    low_ = -0.5;
    high_ = double(axis.categories.size()) - 0.5;
    for (std::size_t i = 0; i < axis.categories.size(); i += 1 + axis.categories.size() / 13)
        ticks_.push_back({double(i), axis.categories[i]});
}

void Scale::fit_logarithmic() {
    const int last = static_cast<int>(std::ceil(std::log10(high_) - 1e-9));
    const int first = std::min(last - 1, static_cast<int>(std::floor(std::log10(low_) + 1e-9)));
    low_ = std::pow(10, first);
    high_ = std::pow(10, last);
    for (int exponent = last; exponent >= first; exponent -= 1 + (last - first) / 12)
        ticks_.push_back({std::pow(10, exponent), power_of_ten(exponent)});
}

void Scale::fit_linear(bool whole_numbers) {
    if (whole_numbers) {
        low_ = std::round(low_);
        high_ = std::round(high_);
    }
    if (low_ == high_) {
        const double room = whole_numbers || low_ == 0 ? 1 : std::abs(low_) / 2;
        low_ -= low_ == 0 ? 0 : room;
        high_ += room;
    }
    const double rough = std::max((high_ - low_) / 7, whole_numbers ? 1.0 : 0.0);
    const double decade = std::pow(10, std::floor(std::log10(rough)));
    const double step = decade * (rough <= decade ? 1 : rough <= 2 * decade ? 2 : rough <= 5 * decade ? 5 : 10);
    const double first = std::floor(low_ / step + 1e-9), last = std::ceil(high_ / step - 1e-9);
    for (int i = 0; i <= static_cast<int>(last - first); ++i)
        ticks_.push_back({(first + i) * step, fmt::format("{:.6g}", (first + i) * step)});
    const double margin = whole_numbers ? step / 4 : 0;
    low_ = first * step - margin;
    high_ = last * step + margin;
}

double Scale::pixel(double value) const {
    const auto place = [this](double x) { return logarithmic_ ? std::log(x) : x; };
    return from_pixel_ + (to_pixel_ - from_pixel_) * (place(std::clamp(value, low_, high_)) - place(low_)) /
                             (place(high_) - place(low_));
}

}  // namespace lrpcsim::app
