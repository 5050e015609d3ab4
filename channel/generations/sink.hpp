#pragma once

#include <functional>
#include <map>
#include <optional>

#include "channel/session/session.hpp"

namespace lrpcsim::channel {

// A sink's final result for a generation. Each sink makes exactly one Decision for each generation.
struct Decision {
    GenerationId generation;
    std::size_t packets;   // that arrived before it, over all attempts
    std::size_t restarts;  // after it was spoilt
    Time time;             // of the last of those packets
    Verdict verdict;
    InnerCounts inner;  // what the sink's own inner decoder had done by then
};

// The receiving part of a node. It feeds each generation's packets to a Collector, and makes the acknowledgements.
class Sink {
  public:
    using OnDecision = std::function<void(const Decision&)>;
    using CollectorFor = std::function<std::unique_ptr<Collector>(GenerationId, bool eager)>;

    using OnData = std::function<void(GenerationId, const Collector::DataPacket&, Time now)>;

    // `on_decision` is called once for each generation. `collector_for` replaces the scheme's own collectors, if given.
    // `on_data` gets each data packet that is usable before the decision.
    Sink(const Session& session, OnDecision on_decision, CollectorFor collector_for = {}, OnData on_data = {});

    // Takes a packet, with its token for this sink if it has one. With feedback, returns that token's acknowledgement.
    std::optional<Ack> receive(const TokenPacket& packet, const std::optional<Token>& token, Time now);
    // Adds what the inner code did to this packet to its generation's Decision::inner.
    void note_repair(const TokenPacket& packet) { generation_for(packet.header.generation).inner.add(packet.inner); }
    // No more packets of the generation will come: make a last try, and forget it.
    void close(GenerationId generation);

  private:
    struct Generation {
        std::unique_ptr<Collector> collector;  // null once it has accepted
        std::uint16_t first_attempt = 0;       // packets of earlier attempts are from before it last started over
        std::uint16_t spoilt_in = 0;           // the attempt, if it is spoilt
        std::size_t restarts = 0;
        boost::container::small_vector<std::uint16_t, 2> arrived;  // tokens by source, since it last started over
        std::size_t packets = 0;
        InnerCounts inner;
        Time last_arrival = 0;
        bool is_spoilt = false;
        std::string_view spoilt_by;  // the reason of the last attempt that was given up
    };

    Generation& generation_for(GenerationId id);
    void decide(GenerationId id, Generation& generation);

    const Session& session_;
    OnDecision on_decision_;
    CollectorFor collector_for_;
    OnData on_data_;
    std::map<GenerationId, Generation> generations_;
};

}  // namespace lrpcsim::channel
