#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>

// Scalar access to lanes of 1, 2 or 4 bytes.
namespace lrpcsim::detail {

static_assert(std::endian::native == std::endian::little, "lanes are scanned and filled a word at a time");

template <class T>
T load(const std::byte* from) {
    T value;
    std::memcpy(&value, from, sizeof value);
    return value;
}

template <class T>
void store(std::byte* to, T value) {
    std::memcpy(to, &value, sizeof value);
}

// Calls action with a zero of the lane's type, so that a loop inside it is compiled for that type.
template <class Action>
decltype(auto) with_lane_type(std::size_t lane_bytes, const Action& action) {
    if (lane_bytes == 1) return action(std::uint8_t{});
    if (lane_bytes == 2) return action(std::uint16_t{});
    return action(std::uint32_t{});
}

inline std::uint32_t load_lane(const std::byte* from, std::size_t lane_bytes) {
    return with_lane_type(lane_bytes, [&]<class Lane>(Lane) -> std::uint32_t { return load<Lane>(from); });
}

inline void store_lane(std::byte* to, std::size_t lane_bytes, std::uint64_t value) {
    with_lane_type(lane_bytes, [&]<class Lane>(Lane) { store(to, static_cast<Lane>(value)); });
}

// A word with `value` in each of its lanes.
inline std::uint64_t in_every_lane(std::uint64_t value, std::size_t lane_bytes) {
    return value * (lane_bytes == 1 ? 0x0101010101010101 : lane_bytes == 2 ? 0x0001000100010001 : 0x0000000100000001);
}

}  // namespace lrpcsim::detail
