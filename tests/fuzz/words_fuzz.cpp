// The first byte picks a code, and the rest is a line for `encode` and `decode`.
#include <array>

#include "apps/formats/code_file.hpp"
#include "apps/formats/word_lines.hpp"
#include "apps/text/input_error.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace lrpcsim;
    static const std::array codes{app::draw_code("lrpc", {2, 2, 1, 5, 4, 2, 2}, 1),
                                  app::draw_code("gabidulin", {3, 2, 1, 5, 4, 2, 2}, 1),
                                  app::draw_code("lrpc", {2, 2, 2, 3, 3, 1, 2}, 1)};
    if (size == 0) return 0;
    const LinearCode& code = *codes.at(data[0] % codes.size());
    const std::string_view line(reinterpret_cast<const char*>(data) + 1, size - 1);
    try {
        line.find("message") != std::string_view::npos ? app::encode_line(code, line, "fuzz")
                                                       : app::decode_line(code, {"auto", 0}, line, "fuzz");
    } catch (const app::InputError&) {
        // The one way in which bad input may end.
    }
    return 0;
}
