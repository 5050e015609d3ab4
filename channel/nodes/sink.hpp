#pragma once

#include <functional>
#include <map>
#include <optional>

#include "channel/session/session.hpp"

namespace lrpcsim::channel {

// A sink's last word on a generation. There is exactly one.
struct Ruling {
    GenerationId generation;
    std::size_t packets;   // that arrived before it, over all attempts
    std::size_t restarts;  // after it was spoilt
    Time time;             // of the last of those packets
    Verdict verdict;
};

class Sink {
  public:
    using OnRuling = std::function<void(const Ruling&)>;
    using CollectorFor = std::function<std::unique_ptr<Collector>(GenerationId, bool eager)>;

    // `place` is its place among the sinks. Without `collector_for` it uses the scheme's own.
    Sink(const Session& session, std::size_t place, OnRuling on_ruling, CollectorFor collector_for = {});

    // With feedback, the answer to send back, if there is one. It is repeated for later packets, in case it was lost.
    std::optional<Ack> receive(const Packet& packet, Time now);
    // No more packets of the generation will come: make a last try, and forget it.
    void close(GenerationId generation);

  private:
    struct Generation {
        std::unique_ptr<Collector> collector;  // null once it has accepted
        Header newest;                         // with the highest level of the latest attempt
        std::size_t packets = 0;
        Time last_arrival = 0;
        bool is_spoilt = false;
        std::string_view spoilt_by;  // the reason of the last attempt that was given up
    };

    Generation& generation_for(GenerationId id);
    void rule(GenerationId id, Generation& generation);

    const Session& session_;
    std::uint32_t place_;
    OnRuling on_ruling_;
    CollectorFor collector_for_;
    std::map<GenerationId, Generation> generations_;
};

}  // namespace lrpcsim::channel
