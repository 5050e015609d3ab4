#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <limits>

#include "apps/text/input_error.hpp"
#include "apps/text/text.hpp"
#include "apps/text/units.hpp"

namespace {

using namespace lrpcsim::app;

void check(double (*parse)(std::string_view), std::string_view text, double lowest, double highest) {
    try {
        const double value = parse(text);
        if (std::isnan(value) || value < lowest || value > highest) std::abort();
    } catch (const InputError& error) {
        if (printable(error.what()) != error.what()) std::abort();
    }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    const std::string_view text(reinterpret_cast<const char*>(data), size);
    check(parse_rate, text, 1, 1e15);
    check(parse_duration, text, 0, 1e6);
    check(parse_probability, text, 0, 1);
    check(parse_bytes, text, 0, 1e15);
    check(parse_length, text, 0, 1e14);
    check(parse_number, text, std::numeric_limits<double>::lowest(), std::numeric_limits<double>::max());
    return 0;
}
