#include "apps/formats/wrong_data.hpp"

#include <fmt/format.h>

namespace lrpcsim::app {

std::string wrong_data_warning(double chance) {
    if (chance < 1e-4) return {};
    return fmt::format(
        "this code is weak: where errors are too many for it, an untested answer is wrong data up to {:.3g}% of the "
        "time",
        std::stod(fmt::format("{:.2g}", 100 * chance)));
}

}  // namespace lrpcsim::app
