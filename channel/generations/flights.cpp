#include "channel/generations/flights.hpp"

namespace lrpcsim::channel {
namespace {

// The flights that each route keeps after it has given them up, so that their late acknowledgements still count.
constexpr std::size_t given_up_remembered = 64;
// RFC 6298 lets a timeout back off up to a minute.
constexpr double longest_backoff_s = 60;

}  // namespace

Flights::Flights(const Session& session, Time slack)
    : has_feedback_(session.traffic().feedback), slack_(slack), lanes_(session.timetable().route_count()) {
    for (std::uint32_t number = 0; number < lanes_.size(); ++number) {
        const Plan& plan = session.plan_of(number);
        const Route& route = session.route(number);
        // Only at a relay can a token have to wait for longer than planned.
        lanes_[number].round_trip = RoundTrip(plan.round_trip, route.hops.size() > 1 ? plan.round_trip / 8 : 0);
        for (const Route::Hop& hop : route.hops) {
            const LinkPlan& link = plan.links[hop.link];
            const double slowdown = 1 / std::max(link.least_rate, 1e-9) - 1;
            lanes_[number].stall_s =
                std::max(lanes_[number].stall_s, session.packet_bits(plan) / link.usable_bps * slowdown);
        }
    }
}

// Each answer on the route grants one more round trip, since the flight's tokens may be queued behind that one.
Time Flights::timeout_of(const Lane& lane, const Flight& flight) const {
    return std::max(flight.last_sent + lane.round_trip.timeout(), lane.last_ack + lane.round_trip.smoothed()) + slack_;
}

Time Flights::deadline(const Lane& lane, const Flight& flight) const {
    if (flight.last_sent == never) return never;
    const Time timeout = std::max(timeout_of(lane, flight), lane.quiet_until);
    return flight.overtaken == never ? timeout : std::min(timeout, flight.overtaken + lane.reordering + slack_);
}

void Flights::watch(std::uint32_t route, Time time) {
    if (time < lanes_[route].timeout) timeouts_.emplace(-(lanes_[route].timeout = time), route);
}

void Flights::issue(RoundKey key, std::uint32_t route) {
    Lane& lane = lanes_[route];
    ++lane.under_way;
    if (!has_feedback_) return;
    if (lane.flights.empty() || lane.flights.back().key != key) lane.flights.push_back({key, route});
    ++lane.flights.back().issued;
}

void Flights::send(RoundKey key, std::uint32_t route, Time now) {
    Lane& lane = lanes_[route];
    if (!has_feedback_) return void(--lane.under_way);
    const auto flight =
        std::find_if(lane.flights.rbegin(), lane.flights.rend(), [&](const Flight& one) { return one.key == key; });
    if (flight == lane.flights.rend()) return;
    flight->first_sent = std::min(flight->first_sent, now);
    if (++flight->sent < flight->issued) return;
    flight->last_sent = now;
    watch(route, deadline(lane, *flight));
}

// An acknowledgement does not say which token of its flight has arrived. So the samples are those of a flight's first
// token, of its last if all arrive, and of any that comes after the flight was given up.
void Flights::acknowledge(const Ack& ack, Time now) {
    Lane& lane = lanes_[ack.route];
    const RoundKey key = ack.header.round_key();
    const auto flight = std::ranges::find(lane.flights, key, &Flight::key);
    const bool is_late = flight == lane.flights.end();
    const auto known = is_late ? std::ranges::find(lane.given_up, key, &Flight::key) : flight;
    if (is_late && known == lane.given_up.end()) return;
    ++known->arrived;
    const Time sent = is_late || known->arrived == known->issued ? known->last_sent
                      : known->arrived == 1                      ? known->first_sent
                                                                 : never;
    if (sent <= now) lane.round_trip.add(now - sent);
    if (known->overtaken < now) lane.reordering = std::max(lane.reordering, (now - known->overtaken) / 4 * 5);
    lane.last_ack = now;
    lane.backoff = 0;
    if (std::exchange(lane.quiet_until, 0) > now) watch(ack.route, now);
    if (is_late) return;
    // Links send the oldest generation first. So the token has overtaken those of older rounds that were sent before
    // it, or that have had the time to come.
    for (Flight& other : lane.flights) {
        if (other.key >= key || other.overtaken != never ||
            other.last_sent > std::max(flight->first_sent, now - lane.round_trip.smoothed()))
            continue;
        other.overtaken = now;
        watch(ack.route, deadline(lane, other));
    }
    --lane.under_way;
    if (flight->arrived < flight->issued) return;
    ended_.push_back(*flight);
    lane.flights.erase(flight);
}

// Silence may mean that a link has slowed down, and has lost nothing. So after a timeout the other flights wait, twice
// as long each time, while the repeat of this one probes the route. They never wait longer than a slow link could
// explain.
void Flights::give_up(Lane& lane, const Flight& flight, Time now) {
    if (flight.overtaken == never) {
        const Time longest = from_seconds(std::min(longest_backoff_s, double(lane.under_way) * lane.stall_s));
        lane.backoff = std::min(longest, 2 * std::max(lane.backoff, lane.round_trip.timeout()));
        lane.quiet_until = now + lane.backoff;
    }
    lane.under_way -= flight.issued - flight.arrived;
    ended_.push_back(lane.given_up.emplace_back(flight));
    if (lane.given_up.size() > given_up_remembered) lane.given_up.pop_front();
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
            due > now ? void(next = std::min(next, due)) : give_up(lane, flight, now);
            return due <= now;
        });
        watch(route, next);
    }
}

}  // namespace lrpcsim::channel
