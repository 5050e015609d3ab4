#pragma once

#include <cstdint>

namespace lrpcsim::channel {

using GenerationId = std::uint32_t;

// In place of the index of one of a generation's rows: the packet is a mixture of rows.
inline constexpr std::uint16_t mixture = UINT16_MAX;

}  // namespace lrpcsim::channel
