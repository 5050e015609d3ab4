#pragma once

#include "apps/formats/json.hpp"

namespace lrpcsim::app {

// A network of the results, with the load and the errors that one entry saw on each link.
std::string network_svg(const Json& network, const Json& entry);

}  // namespace lrpcsim::app
