#pragma once

#include <cstddef>

namespace lrpcsim::app::topology_limits {

constexpr std::size_t file_bytes = std::size_t{16} << 20;
constexpr std::size_t nodes = 100'000;
constexpr std::size_t edges = 1'000'000;
constexpr std::size_t nesting = 64;
constexpr std::size_t name_bytes = 1000;
constexpr std::size_t columns = 1000;  // of an edge list, or different names of edge attributes

}  // namespace lrpcsim::app::topology_limits
