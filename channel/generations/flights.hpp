#pragma once

#include <deque>
#include <queue>

#include "channel/generations/token_packet.hpp"
#include "channel/session/session.hpp"

namespace lrpcsim::channel {

// The tokens of one round on one route.
struct Flight {
    RoundKey key;
    std::uint32_t route;
    Time booked_until;  // when the bookings expected the round to have left, less all that had been postponed by then
    std::size_t issued = 0, sent = 0, arrived = 0;
    Time first_sent = never, last_sent = never;  // from the source; the latter once all have been
    Time answered = 0;                           // when the latest acknowledgement came
    Time overtaken = never;                      // when a newer round's token on this route was acknowledged
};

// The source's view of the tokens that are under way. Each acknowledgement names a token that has arrived. The others
// count as lost once a later token on their route has arrived, or after a timeout, as in TCP's RACK (RFC 8985).
class Flights {
  public:
    // `slack` is added to the planned round trip.
    Flights(const Session& session, Time slack);

    // Each call records one token: that the source issued it, that it left the source, or that it was acknowledged. The
    // tokens of one round must be issued together.
    void issue(RoundKey key, std::uint32_t route, Time booked_until);
    void send(RoundKey key, std::uint32_t route, Time now);
    void acknowledge(const Ack& ack, Time now);

    // The tokens of generations before this one that have not been sent never will be.
    void abandon_before(GenerationId generation, Time now);
    // Marks a route that crosses a link of changing rate: lengthens its timeout, and enables recent_answers().
    void expect_stalls(std::uint32_t route);
    // Of such a route: the tokens that have been issued and have not ended, and those answered in the last round trip.
    std::size_t under_way(std::uint32_t route) const { return lanes_[route].under_way; }
    std::size_t recent_answers(std::uint32_t route, Time now);

    // Ends the flights that are overdue.
    void expire(Time now);
    Time next_timeout() const { return timeouts_.empty() ? never : -timeouts_.top().first; }
    // The flights that have ended, because all their tokens arrived or the rest count as lost. The caller empties it.
    std::vector<Flight>& ended() { return ended_; }

  private:
    struct Lane {
        std::deque<Flight> flights;   // in the order of issue
        std::deque<Flight> given_up;  // the last few, from whose late tokens it learns to wait longer
        Time round_trip = 0;          // as planned
        Time last_ack = 0;
        Time timeout = never;  // the earliest that is in `timeouts_`
        Time patience = 0;     // for an answer
        Time reordering = 0;   // the longest that a token has come after one that was sent later
        std::size_t under_way = 0;
        bool may_stall = false;
        std::deque<Time> answers;  // if it may
    };

    static Time deadline(const Lane& lane, const Flight& flight);
    void watch(std::uint32_t route, Time time);

    std::vector<Lane> lanes_;                                       // by route
    std::priority_queue<std::pair<Time, std::uint32_t>> timeouts_;  // by negative time
    std::vector<Flight> ended_;
};

}  // namespace lrpcsim::channel
