#pragma once

#include <span>

#include "channel/generations/token_packet.hpp"
#include "channel/session/collector.hpp"

namespace lrpcsim::channel {

// The events that this protocol adds to the runtime's.

// A sink's final result for a generation. Each sink makes exactly one Decision for each generation.
struct Decision {
    GenerationId generation;
    std::size_t packets;   // that arrived before it, over all attempts
    std::size_t restarts;  // after it was spoilt
    Time time;             // of the last of those packets
    Verdict verdict;
    InnerCounts inner;  // what the sink's own inner decoder had done by then
};

struct Decided {
    Time time;
    std::size_t node;
    const Decision& decision;
};

// A sink has given a packet to its collector, which may have tried to decode.
struct Collected {
    Time time;
    std::size_t node;
    const TokenPacket& packet;
    Collector::Progress progress;
    bool begins_anew;  // it is the first since the sink started the generation over
};

// A relay that decodes will send nothing of a generation. The reason is one of these three, as the log names them.
struct NotSentOn {
    static constexpr std::string_view failed = "relay_failed", full = "relay_full", late = "relay_late";
    std::size_t node;
    GenerationId generation;
    std::string_view reason;
};

// The source has made the packets of a round, and has yet to send them.
struct RoundBegan {
    std::span<const TokenPacketPtr> packets;
};

// The limit on open generations left the links idle before a generation.
struct WindowWasFull {};

// The inner code repaired or dropped a packet.
struct InnerCodeActed {
    std::size_t node;
    GroupId group;
    const InnerCounts& counts;
};

}  // namespace lrpcsim::channel
