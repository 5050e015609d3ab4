#pragma once

#include <deque>

#include "channel/generations/flights.hpp"

namespace lrpcsim::channel {

// Paths whose bookings or windows differ by this many of a sink's tokens differ in price by the factor e.
inline constexpr double smoothing_tokens = 6;

// All that holds a source back. Like a sender of RFC 9002, it has a pace and a congestion window.
//
// The pace: each round books the links for as long as they need to send it, and the next generation waits until the
// bookings run out. The window: a route may have only so many tokens under way. On links that do as planned, the pace
// keeps the queues short. The window takes over where a link falls behind, changes its rate, or is a radio.
class RateControl {
  public:
    // `slack` is added to the planned round trips.
    RateControl(const Session& session, const Flights& flights, Time slack);

    // Takes up the plan that is in force. Links that have been idle lose most of that time.
    const Plan& begin_round(Time now);
    void book(std::size_t link, double packets);
    void note_answer(std::uint32_t route, Time now);

    // The earliest time at which a generation may open; `never` while the windows are full.
    Time opens_at(Time now);
    // How long a round may still find the links busy, though the bookings have run out.
    Time credit() const { return credit_; }

    // Whether routes must keep their planned shares: where no answers steer the source, and among radios, which have no
    // bookings to compare.
    bool keeps_shares() const { return !has_feedback_ || !plan_->slots.empty(); }

    // What the Dispatcher chooses by: the time that a link is booked for one packet, how far its booking is ahead of
    // the latest (so never positive), and the tokens by which a route of the plan exceeds its window.
    double packet_s(std::size_t link) const { return bookings_[link].packet_s; }
    double ahead_s(std::size_t link) const { return bookings_[link].until_s - latest_s_; }
    double excess(std::uint32_t route, Time now);
    // The difference between bookings that is of no account: the time of a few of a sink's tokens.
    double smoothing_s() const { return smoothing_s_; }

  private:
    struct Booking {
        double packet_s = 0;  // 0 if the link sets no pace
        double until_s = 0;
    };
    struct Window {
        Time round_trip = 0;
        double planned = 0;  // the tokens of a round trip
        double survival = 1;
        double gain = 1;             // on the tokens of a round trip
        double spare = 0;            // tokens beyond those
        bool may_slow_down = false;  // one of its links changes its rate
        std::deque<Time> answers;    // of the last round trip
    };

    void follow(const Plan& plan);
    Window window_for(const Plan& plan, const Route& route, Time slack) const;
    bool is_blocked(Time now);

    const Session& session_;
    const Flights& flights_;
    bool has_feedback_;
    bool is_paced_;
    const Plan* plan_ = nullptr;
    double smoothing_s_ = 0;
    Time credit_ = 0;
    std::vector<Booking> bookings_;  // by link
    std::vector<std::size_t> paced_links_;
    double latest_s_ = 0;
    std::vector<Window> windows_;                     // by route
    std::vector<std::vector<std::uint32_t>> routes_;  // of the plan, by sink and source
};

}  // namespace lrpcsim::channel
