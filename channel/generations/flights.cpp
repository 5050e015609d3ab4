#include "channel/generations/flights.hpp"

namespace lrpcsim::channel {
namespace {

// The timed-out flights that each route keeps, so that their late acknowledgements can lengthen the timeout.
constexpr std::size_t given_up_remembered = 64;
// One second, TCP's least retransmission timeout (RFC 6298), so that a link that stalls is not taken to have lost
// packets.
constexpr Time stall_patience = 1'000'000'000'000;

// A wait that was seen once may be a little longer the next time.
Time with_margin(Time time) {
    return std::min(longest_run, time + time / 4);
}

}  // namespace

Flights::Flights(const Session& session, Time slack) : lanes_(session.timetable().route_count()) {
    for (std::uint32_t route = 0; route < lanes_.size(); ++route) {
        const bool has_relays = session.timetable().route(route).hops.size() > 1;
        lanes_[route].round_trip = session.timetable().plan_of(route).round_trip;
        lanes_[route].patience =
            slack + (has_relays ? with_margin(lanes_[route].round_trip) : lanes_[route].round_trip);
        lanes_[route].reordering = slack;
    }
}

Time Flights::deadline(const Lane& lane, const Flight& flight) {
    if (flight.last_sent == never) return never;
    const Time timeout = std::max(flight.last_sent, lane.last_ack) + lane.patience;
    return flight.overtaken == never ? timeout : std::min(timeout, flight.overtaken + lane.reordering);
}

void Flights::watch(std::uint32_t route, Time time) {
    if (time < lanes_[route].timeout) timeouts_.emplace(-(lanes_[route].timeout = time), route);
}

void Flights::issue(RoundKey key, std::uint32_t route, Time booked_until) {
    std::deque<Flight>& flights = lanes_[route].flights;
    if (flights.empty() || flights.back().key != key) flights.push_back({key, route, booked_until});
    ++flights.back().issued;
    ++lanes_[route].under_way;
}

void Flights::abandon_before(GenerationId generation, Time now) {
    for (Lane& lane : lanes_) {
        for (Flight& flight : lane.flights) {
            if (flight.key >> 16 >= generation || flight.last_sent != never) continue;
            lane.under_way -= flight.issued - std::max(flight.sent, flight.arrived);
            flight.issued = std::max(flight.sent, flight.arrived);
            flight.last_sent = now;
            watch(flight.route, deadline(lane, flight));
        }
        std::erase_if(lane.flights, [](const Flight& flight) { return flight.arrived == flight.issued; });
    }
}

void Flights::expect_stalls(std::uint32_t route) {
    if (!std::exchange(lanes_[route].may_stall, true)) lanes_[route].patience += stall_patience;
}

std::size_t Flights::recent_answers(std::uint32_t route, Time now) {
    Lane& lane = lanes_[route];
    while (!lane.answers.empty() && lane.answers.front() < now - lane.round_trip) lane.answers.pop_front();
    return lane.answers.size();
}

void Flights::send(RoundKey key, std::uint32_t route, Time now) {
    Lane& lane = lanes_[route];
    const auto flight =
        std::find_if(lane.flights.rbegin(), lane.flights.rend(), [&](const Flight& one) { return one.key == key; });
    if (flight == lane.flights.rend()) return;
    flight->first_sent = std::min(flight->first_sent, now);
    if (++flight->sent < flight->issued) return;
    flight->last_sent = now;
    watch(route, deadline(lane, *flight));
}

void Flights::acknowledge(const Ack& ack, Time now) {
    Lane& lane = lanes_[ack.route];
    const RoundKey key = ack.header.round_key();
    const auto learn_from = [&](const Flight& flight) {
        const Time waited = now - std::min(now, std::max(flight.last_sent, lane.last_ack));
        if (waited > lane.round_trip) lane.patience = std::max(lane.patience, with_margin(waited));
        if (flight.overtaken < now) lane.reordering = std::max(lane.reordering, with_margin(now - flight.overtaken));
        lane.last_ack = now;
    };
    const auto flight = std::ranges::find(lane.flights, key, &Flight::key);
    if (flight == lane.flights.end()) {
        const auto late = std::ranges::find(lane.given_up, key, &Flight::key);
        if (late != lane.given_up.end()) learn_from(*late);
        return;
    }
    learn_from(*flight);
    // Links send the oldest generation first. So the token has overtaken those of older rounds that were sent before
    // it, or that have had the time to come.
    for (Flight& other : lane.flights) {
        if (other.key >= key || other.overtaken != never ||
            other.last_sent > std::max(flight->first_sent, now - lane.round_trip))
            continue;
        other.overtaken = now;
        watch(ack.route, deadline(lane, other));
    }
    flight->answered = now;
    --lane.under_way;
    if (lane.may_stall) lane.answers.push_back(now);
    if (++flight->arrived < flight->issued) return;
    ended_.push_back(*flight);
    lane.flights.erase(flight);
}

void Flights::expire(Time now) {
    while (next_timeout() <= now) {
        const auto [negative, route] = timeouts_.top();
        timeouts_.pop();
        Lane& lane = lanes_[route];
        if (-negative != lane.timeout) continue;
        Time next = lane.timeout = never;
        std::erase_if(lane.flights, [&](const Flight& flight) {
            const Time due = deadline(lane, flight);
            if (due > now) return next = std::min(next, due), false;
            ended_.push_back(lane.given_up.emplace_back(flight));
            lane.under_way -= flight.issued - flight.arrived;
            return true;
        });
        while (lane.given_up.size() > given_up_remembered) lane.given_up.pop_front();
        watch(route, next);
    }
}

}  // namespace lrpcsim::channel
