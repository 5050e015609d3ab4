#pragma once

#include <vector>

#include "channel/runtime/events.hpp"

namespace lrpcsim::channel {

// What became of the packets of one link, as the user drew it.
struct LinkCounts {
    std::uint64_t sent = 0;     // every try
    std::uint64_t lost = 0;     // including damaged packets that `detect` dropped
    std::uint64_t damaged = 0;  // packets that arrived damaged

    void add(const LinkCounts& other);
};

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

    const Network& network_;
    Time until_;
    std::vector<LinkCounts> counts_;
    std::uint64_t radio_packets_ = 0;
};

}  // namespace lrpcsim::channel
