#pragma once

#include "channel/network/network.hpp"

// Relays that decode cut a network into segments. A segment has one sender, which is the source or such a relay, and
// ends at sinks and at the next relays that decode. Each is planned and run as a network of its own. That needs every
// such relay to lie on all paths to the sinks behind it, so that no node hears two senders.
namespace lrpcsim::channel {

// What lies behind a relay: the sinks that it reaches without going back through a node that all its own paths cross.
struct SinksBehind {
    std::vector<std::size_t> only_through_it;
    std::vector<std::size_t> also_around_it;
};
SinksBehind sinks_behind(const Network& network, std::size_t relay);

// The network with the same nodes and links, but with `sender` as its source and the ends of its segment as sinks. All
// other nodes are relays, and those outside the segment lie on no path to its sinks.
Network segment_from(const Network& network, std::size_t sender);

}  // namespace lrpcsim::channel
