#pragma once

#include <optional>
#include <string>
#include <variant>

#include "channel/generations/token_packet.hpp"
#include "channel/session/session.hpp"
#include "lrpcsim/packing.hpp"

// The datagrams of a live run. docs/live.md gives their layout.
namespace lrpcsim::channel {

inline constexpr std::uint8_t wire_version = 2;
inline constexpr std::size_t largest_datagram = 65507;

struct DataMessage {
    std::uint32_t link;
    std::uint32_t sequence;  // counts the packets of its link
    TokenPacket packet;
};

// From the source to every node, all through the run.
struct Beacon {
    GenerationId generations;
    GenerationId oldest_open;
    bool carries_file;
    bool finished;
};

// A node's answer to a beacon.
struct Hello {
    std::uint32_t node;
    bool finished;
};

struct Datagram {
    std::uint32_t run;  // drawn by the source, to tell its run from an earlier one
    std::variant<DataMessage, Ack, Beacon, Hello> content;
};

// Why a datagram was dropped.
enum class Fault { truncated, foreign, repeated, late, out_of_range, other_version };
inline constexpr std::size_t fault_count = 6;
std::string_view name(Fault fault);

// The version of the wire format that a datagram claims, if it is one of lrpcsim's.
std::optional<int> version_of(std::string_view bytes);

// Converts datagrams to and from bytes. Each carries a fingerprint of the session, and decode() rejects any other's.
class Wire {
  public:
    // Throws ParameterError if a packet would not fit in a datagram.
    explicit Wire(const Session& session);

    // The size of the longest datagram that the session can send.
    std::size_t largest_bytes() const;
    std::string encode(const Datagram& datagram) const;
    // Every field of a datagram that it returns is in range for the session.
    std::variant<Datagram, Fault> decode(std::string_view bytes) const;

  private:
    bool in_range(const Header& header) const;
    bool in_range(const DataMessage& message) const;

    const Session& session_;
    Packer packer_;
    std::uint32_t fingerprint_;
};

}  // namespace lrpcsim::channel
