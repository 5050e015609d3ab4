#pragma once

#include "channel/generations/token_packet.hpp"
#include "channel/planning/pacer.hpp"
#include "channel/session/session.hpp"

namespace lrpcsim::channel {

// Gives each token its route, and keeps the time up to which each link is booked. A link carries one token of every
// sink in a packet, so a round books it for as many packets as the sink that uses it most.
class Dispatcher {
  public:
    explicit Dispatcher(const Session& session);

    // These enclose a round's calls of take_route() or take_tree(). The round uses the plan in force at `now`, and
    // end_round() adds its packets to the bookings.
    void begin_round(Time now);
    void end_round();
    const Plan& plan() const { return *plan_; }     // of the latest round
    std::size_t rounds() const { return rounds_; }  // that have begun
    // When the bookings run out.
    Time free_at() const { return free_at_; }
    // Books every link for this much longer.
    void postpone(Time time);

    // Replaces a link's booking by its congestion window. `excess` is the tokens under way minus the window's size.
    void set_window(std::size_t link, double excess, Time now);
    // Whether full windows leave some sink no route.
    bool is_blocked() const;
    // How far behind the present a link's booking may be, which is also how long its queue may then grow.
    Time credit() const;

    // Picks and books a route for one token of a mixed packet. `sink` and `source` are places. With `must_ride`, the
    // token must fit in a packet that this round already has on the route's first link; the result is empty if none has
    // room.
    std::optional<std::uint32_t> take_route(std::size_t sink, std::size_t source, bool must_ride);
    // The packets that the round has on the source's links: in an unfolded network, on its link from the hub.
    std::size_t packets_of(std::size_t source) const { return source_packets_[source]; }
    // Picks and books one of the source's trees for a plain packet, and returns a token for each of `sinks`.
    Tokens take_tree(std::size_t source, std::span<const std::size_t> sinks);

    // The Pacer that sizes the rounds from one source to one sink, both given by place.
    Pacer& pacer(std::size_t sink, std::size_t source) { return pacers_[sink * sources_ + source]; }

  private:
    struct Booking {
        double packet_s = 0;  // 0 for a link inside the radio channel, whose slots are given out as they are needed
        double until_s = 0;
        double packets = 0;  // in this round
        std::size_t last_packet = 0;
        bool has_window = false, is_full = false;
    };
    struct Step {
        std::size_t booking;
        std::size_t load;  // its place in `loads_`
        double packets;
    };
    struct Way {
        std::vector<Step> steps;
        double share;     // of the tokens that its source issues to its sink
        double owed = 0;  // tokens by which it is behind that share
    };

    void follow(const Plan& plan);
    bool is_full(std::size_t way) const;
    double added_by(const Step& step) const;
    double price_of(const Way& way) const;

    const Session& session_;
    std::size_t sources_;
    const Plan* plan_ = nullptr;
    std::uint32_t first_route_ = 0;
    double smoothing_s_ = 0;
    std::vector<Booking> bookings_;
    std::vector<std::size_t> booking_of_;           // by link
    std::vector<Way> ways_;                         // by route of the plan
    std::vector<std::vector<std::size_t>> groups_;  // by sink and source: its ways
    std::vector<double> loads_;                     // the packets that one sink asks of one link in this round
    std::vector<std::size_t> source_packets_;
    std::size_t rounds_ = 0, plain_packets_ = 0;
    std::vector<Pacer> pacers_;
    bool has_windows_ = false;
    Time free_at_ = 0;
};

}  // namespace lrpcsim::channel
