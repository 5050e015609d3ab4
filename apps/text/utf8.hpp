#pragma once

#include <string_view>

namespace lrpcsim::app {

inline constexpr char32_t invalid_code = 0xFFFFFFFF;

// Removes the first character of a text that is not empty; where that is not UTF-8, one byte.
char32_t take_code(std::string_view& text);

}  // namespace lrpcsim::app
