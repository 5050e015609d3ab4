#pragma once

#include <cstdint>

// What the program accepts. docs/limits.md lists these, beside those of the library and the topology readers.
namespace lrpcsim::app::limits {

inline constexpr std::uint64_t mebibyte = 1 << 20;

inline constexpr std::uint64_t scenario_bytes = 4 * mebibyte;
inline constexpr std::uint64_t code_file_bytes = 32 * mebibyte;
inline constexpr std::uint64_t trace_bytes = 512 * mebibyte;
inline constexpr std::uint32_t longest_duration_s = 1'000'000;
inline constexpr std::uint64_t line_bytes = 32 * mebibyte;
// The input file, once for the source and once for each sink.
inline constexpr std::uint64_t input_memory = 512 * mebibyte;
inline constexpr std::uint64_t code_memory = 256 * mebibyte;
inline constexpr std::uint64_t all_codes_memory = 512 * mebibyte;
inline constexpr std::uint64_t generation_memory = 128 * mebibyte;
inline constexpr std::uint64_t network_memory = 768 * mebibyte;

inline constexpr std::uint64_t payload_bytes = mebibyte;
inline constexpr std::uint64_t interleave = 1'000'000;
inline constexpr std::uint64_t decoded_packets = 4096;
inline constexpr std::uint64_t generation_size = 1024;
inline constexpr std::uint64_t generations = 2'000'000'000;
inline constexpr std::uint64_t name_bytes = 1000;
inline constexpr std::uint64_t nodes = 10'000;
inline constexpr std::uint64_t links = 100'000;
inline constexpr std::uint64_t sinks = 1000;
inline constexpr std::uint64_t decoding_relays = 200;
inline constexpr std::uint64_t schemes = 32;
inline constexpr std::uint64_t candidates = 256;  // of one entry's tune
inline constexpr std::uint64_t points = 10'000;
inline constexpr std::uint64_t runs = 1'000'000;        // points × schemes × replications
inline constexpr std::uint64_t link_results = 500'000;  // points × schemes × links
inline constexpr std::uint64_t flow_work = 20'000'000;  // sinks × links
inline constexpr std::uint64_t threads = 1024;
inline constexpr std::uint64_t trials = 1'000'000'000'000'000;

}  // namespace lrpcsim::app::limits
