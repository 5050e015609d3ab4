#pragma once

#include <deque>
#include <queue>

#include "channel/generations/round_trip.hpp"
#include "channel/generations/token_packet.hpp"
#include "channel/session/session.hpp"

namespace lrpcsim::channel {

// The tokens of one round on one route.
struct Flight {
    RoundKey key;
    std::uint32_t route;
    std::size_t issued = 0, sent = 0, arrived = 0;
    Time first_sent = never, last_sent = never;  // from the source; the latter once all have been
    Time overtaken = never;                      // when a newer round's token on this route was acknowledged
};

// The source's view of the tokens that are under way. Each acknowledgement names a token that has arrived. The others
// count as lost once a later token on their route has arrived, or after a timeout, as in RFC 9002. Without feedback the
// source can follow a token only until it has been sent.
class Flights {
  public:
    // `slack` is added to every wait for an answer.
    Flights(const Session& session, Time slack);

    // Each call records one token: that the source issued it, that it left the source, or that it was acknowledged. The
    // tokens of one round must be issued together.
    void issue(RoundKey key, std::uint32_t route);
    void send(RoundKey key, std::uint32_t route, Time now);
    void acknowledge(const Ack& ack, Time now);

    // The route's tokens that have been issued and have not ended.
    std::size_t under_way(std::uint32_t route) const { return lanes_[route].under_way; }

    // Ends the flights that are overdue.
    void expire(Time now);
    Time next_timeout() const { return timeouts_.empty() ? never : -timeouts_.top().first; }
    // The flights that have ended, because all their tokens arrived or the rest count as lost. The caller empties it.
    std::vector<Flight>& ended() { return ended_; }

  private:
    struct Lane {
        std::deque<Flight> flights;   // in the order of issue
        std::deque<Flight> given_up;  // the last few, whose late tokens are samples too
        std::size_t under_way = 0;
        RoundTrip round_trip;
        Time reordering = 0;  // the longest that a token has come after one that was sent later
        double stall_s = 0;   // how much longer than usual a token can take on the route's slowest link
        Time last_ack = 0;
        Time backoff = 0, quiet_until = 0;  // after a timeout, until the next answer
        Time timeout = never;               // the earliest that is in `timeouts_`
    };

    Time timeout_of(const Lane& lane, const Flight& flight) const;
    Time deadline(const Lane& lane, const Flight& flight) const;
    void watch(std::uint32_t route, Time time);
    void give_up(Lane& lane, const Flight& flight, Time now);

    bool has_feedback_;
    Time slack_;
    std::vector<Lane> lanes_;                                       // by route
    std::priority_queue<std::pair<Time, std::uint32_t>> timeouts_;  // by negative time
    std::vector<Flight> ended_;
};

}  // namespace lrpcsim::channel
