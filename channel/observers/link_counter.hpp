#pragma once

#include <vector>

#include "channel/runtime/events.hpp"

namespace lrpcsim::channel {

// What became of the packets of one link, as the user drew it.
struct LinkCounts {
    std::uint64_t sent = 0;           // every try
    std::uint64_t lost = 0;           // including damaged packets that `detect` dropped
    std::uint64_t damaged = 0;        // packets that arrived damaged
    std::uint64_t queue_dropped = 0;  // packets that found its queue full
    std::uint64_t expired = 0;        // packets that waited for it until they could no longer be in time
    std::uint64_t rejected = 0;       // packets that the node at its far end refused
    std::uint64_t waiting = 0;        // relayed packets that were still in its queue at the end
    double bits = 0;                  // that it had sent by the end

    void add(const LinkCounts& other);
};

// The bits that a link could send from the start of a run until `time`.
double capacity_bits(const LinkSpec& link, Time time);

// The link, as drawn, on which the packets in a link's queue count. A radio's queue serves all its links, so they count
// on the first that leads to a listener of the turn.
std::size_t drawn_link_of_queue(const Network& network, std::size_t link);

// Counts what each link does before the time `until`.
class LinkCounter {
  public:
    LinkCounter(const Network& network, EventStream& events, Time until = never);
    LinkCounter(const LinkCounter&) = delete;
    LinkCounter& operator=(const LinkCounter&) = delete;

    // By link as drawn.
    const std::vector<LinkCounts>& counts() const { return counts_; }
    // Each once, however many hear it.
    std::uint64_t radio_packets() const { return radio_packets_; }

  private:
    template <class Visit>
    void for_each_drawn_link(const Transmission& transmission, const Visit& visit);
    void count_sending(const Sent& sent);
    void count_drop(const Dropped& dropped);

    const Network& network_;
    Time until_;
    std::vector<LinkCounts> counts_;
    std::vector<std::size_t> lengths_;  // by link that runs: of its queue
    std::uint64_t radio_packets_ = 0;
};

}  // namespace lrpcsim::channel
