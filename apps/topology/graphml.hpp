#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "apps/topology/diagnostics.hpp"
#include "apps/topology/topology_file.hpp"

namespace lrpcsim::app {

// The bytes in UTF-8, if an XML declaration names another encoding for them.
std::optional<std::string> from_declared_encoding(std::string_view bytes, Diagnostics& diagnostics);

TopologyFile parse_graphml(std::string_view text, Diagnostics& diagnostics);

}  // namespace lrpcsim::app
