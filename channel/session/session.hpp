#pragma once

#include <algorithm>
#include <memory>

#include "channel/planning/timetable.hpp"
#include "channel/session/scheme.hpp"
#include "channel/session/traffic.hpp"

namespace lrpcsim::channel {

// One scheme on one network: all that the nodes agree on beforehand.
class Session {
  public:
    // Throws ParameterError if a link cannot work with the scheme's packets.
    Session(std::shared_ptr<const Network> network, std::shared_ptr<const Scheme> scheme, const Traffic& traffic,
            std::uint64_t seed);

    const Network& network() const { return *network_; }
    const Scheme& scheme() const { return *scheme_; }
    const Traffic& traffic() const { return traffic_; }
    const Timetable& timetable() const { return timetable_; }
    const Plan& plan() const { return timetable_.overall(); }
    const std::vector<std::size_t>& sinks() const { return sinks_; }

    Link make_link(std::size_t index) const;
    std::vector<Link> make_links() const;
    std::uint64_t node_seed(std::size_t node) const { return Rng::derive({seed_, 3, node}); }
    std::uint64_t ack_seed() const { return Rng::derive({seed_, 5}); }
    std::uint64_t content_seed() const { return Rng::derive({seed_, 4}); }

    // Generations that the source keeps open, and bytes that a relay stores, within fixed memory budgets.
    std::size_t window() const { return window_; }
    std::size_t relay_bytes() const { return relay_bytes_; }
    // The time for one packet at a rate, or at a link's highest planned rate.
    Time interval_at(double rate_bps) const { return std::max<Time>(1, from_seconds(packet_bits_ / rate_bps)); }
    Time packet_interval(std::size_t link) const;

  private:
    std::shared_ptr<const Network> network_;
    std::shared_ptr<const Scheme> scheme_;
    Traffic traffic_;
    std::uint64_t seed_;
    double packet_bits_;
    std::vector<std::size_t> sinks_;
    Timetable timetable_;
    std::size_t window_;
    std::size_t relay_bytes_;
};

// A packet's size on a link: the fixed header, and its symbols at log2 |R| bits each.
double packet_bits(const Scheme& scheme, const Traffic& traffic);
// A packet's size in memory.
std::size_t packet_memory(const PacketShape& shape);

}  // namespace lrpcsim::channel
