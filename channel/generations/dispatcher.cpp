#include "channel/generations/dispatcher.hpp"

#include <map>

namespace lrpcsim::channel {
namespace {

// A link that is booked this many of a sink's tokens further ahead costs e times as much.
constexpr double smoothing_tokens = 6;
// Without answers to steer by, no route gets more tokens ahead of its planned share than this.
constexpr double most_ahead = 1;
// A tolerance for rounding in sums of fractional packets.
constexpr double exact = 1e-9;

}  // namespace

Dispatcher::Dispatcher(const Session& session)
    : session_(session),
      sources_(session.scheme().sources()),
      booking_of_(session.network().links.size()),
      source_packets_(sources_) {
    for (std::size_t i = 0; i < booking_of_.size(); ++i) {
        if (!session.uses(i)) continue;
        booking_of_[i] = bookings_.size();
        bookings_.emplace_back();
    }
    follow(session.timetable().at(0));
    for (const std::vector<std::size_t>& group : groups_) {
        double survival = 0;
        for (const std::size_t way : group) survival += ways_[way].share * plan_->routes[way].survival;
        pacers_.emplace_back(session.scheme().least_packets() / sources_, survival,
                             to_seconds(plan_->round_trip) / to_seconds(plan_->generation_time),
                             session.sinks().size());
    }
}

void Dispatcher::follow(const Plan& plan) {
    plan_ = &plan;
    first_route_ = session_.timetable().first_route(plan);
    const double token_s = to_seconds(session_.interval_at(plan, plan.delivered_bps));
    for (std::size_t i = 0; i < plan.links.size(); ++i) {
        if (plan.links[i].used && session_.network().links[i].kind == LinkKind::wire)
            bookings_[booking_of_[i]].packet_s = to_seconds(session_.interval_at(plan, plan.links[i].usable_bps));
    }
    smoothing_s_ = smoothing_tokens * token_s;
    groups_.assign(session_.sinks().size() * sources_, {});
    ways_.clear();
    std::map<std::pair<std::size_t, std::size_t>, std::size_t> places;  // by link and sink
    for (const Route& route : plan.routes) {
        groups_[route.sink * sources_ + route.source].push_back(ways_.size());
        Way& way = ways_.emplace_back(Way{{}, route.share});
        for (const Route::Hop& hop : route.hops) {
            const std::size_t load = places.try_emplace({hop.link, route.sink}, places.size()).first->second;
            way.steps.push_back({booking_of_[hop.link], load, hop.packets});
        }
    }
    loads_.assign(places.size(), 0);
}

// An idle link may catch up, by as much as bookings differ through rounding in one generation and through the prices.
// Without this credit, the unluckiest link of each generation would set the pace for all.
Time Dispatcher::credit() const {
    return plan_->generation_time / 2 + from_seconds(2 * smoothing_s_);
}

void Dispatcher::begin_round(Time now) {
    ++rounds_;
    if (const Plan& plan = session_.timetable().at(now); &plan != plan_) follow(plan);
    const double credit_s = to_seconds(credit());
    free_at_ = std::max(free_at_, now - credit());
    for (Booking& booking : bookings_) {
        booking.until_s = std::max(booking.until_s, to_seconds(now) - credit_s - 2 * booking.packet_s);
        booking.packets = 0;
    }
    std::ranges::fill(loads_, 0);
    std::ranges::fill(source_packets_, 0);
}

void Dispatcher::end_round() {
    double latest_s = 0;
    for (Booking& booking : bookings_) {
        booking.until_s += booking.packets * booking.packet_s;
        if (!booking.has_window) latest_s = std::max(latest_s, booking.until_s);
    }
    free_at_ = std::max(free_at_, from_seconds(latest_s));
}

void Dispatcher::postpone(Time time) {
    for (Booking& booking : bookings_) booking.until_s += to_seconds(time);
    free_at_ += time;
}

void Dispatcher::set_window(std::size_t link, double excess, Time now) {
    Booking& booking = bookings_[booking_of_[link]];
    booking.until_s = to_seconds(now) + excess * booking.packet_s;
    booking.is_full = excess >= 0;
    has_windows_ = booking.has_window = true;
}

bool Dispatcher::is_full(std::size_t way) const {
    return has_windows_ &&
           std::ranges::any_of(ways_[way].steps, [&](const Step& step) { return bookings_[step.booking].is_full; });
}

bool Dispatcher::is_blocked() const {
    return has_windows_ && std::ranges::any_of(groups_, [&](const std::vector<std::size_t>& group) {
               return !group.empty() && std::ranges::all_of(group, [&](std::size_t way) { return is_full(way); });
           });
}

double Dispatcher::added_by(const Step& step) const {
    return std::max(0.0, loads_[step.load] + step.packets - bookings_[step.booking].packets);
}

// What a token on this way adds to the sum over all links of exp(booking), as in Sinha and Modiano's max-weight rule.
// A token that rides beside another sink's adds nothing, but pays a little, so that the emptier link is preferred.
double Dispatcher::price_of(const Way& way) const {
    double price = 0;
    for (const Step& step : way.steps) {
        const Booking& booking = bookings_[step.booking];
        const double load = loads_[step.load] + step.packets;
        const double added = std::max(added_by(step), step.packets / 100);
        const double ahead_s = booking.until_s + load * booking.packet_s - to_seconds(free_at_);
        price += added * booking.packet_s * std::exp(std::min(ahead_s / smoothing_s_, 600.0));
    }
    return price;
}

// Where no acknowledgements or no bookings steer the source, routes keep close to their planned shares.
std::optional<std::uint32_t> Dispatcher::take_route(std::size_t sink, std::size_t source, bool must_ride) {
    const std::vector<std::size_t>& group = groups_[sink * sources_ + source];
    const auto rides = [&](const Way& way) { return added_by(way.steps[0]) < exact; };
    std::optional<std::size_t> best;
    std::pair<bool, double> least;
    for (const std::size_t index : group) {
        const Way& way = ways_[index];
        if (must_ride && !rides(way)) continue;
        const double owed = way.owed + way.share;
        const bool is_ahead = !session_.traffic().feedback && owed < -most_ahead;
        const double price =
            group.size() == 1 || !plan_->slots.empty() ? -owed : price_of(way) / plan_->routes[index].survival;
        if (!best || std::pair(is_ahead, price) < least)
            std::tie(best, least) = std::pair(index, std::pair(is_ahead, price));
    }
    if (!best) return {};
    Way& way = ways_[*best];
    for (const std::size_t index : group) ways_[index].owed += ways_[index].share;
    --way.owed;
    source_packets_[source] += rides(way) ? 0 : 1;
    for (const Step& step : way.steps) {
        bookings_[step.booking].packets += added_by(step);
        loads_[step.load] += step.packets;
    }
    return first_route_ + std::uint32_t(*best);
}

// Every sink has one way on each of the source's trees, in the same order. The first sink's ways count for all.
Tokens Dispatcher::take_tree(std::size_t source, std::span<const std::size_t> sinks) {
    const std::vector<std::size_t>& trees = groups_[groups_[source].empty() ? sources_ + source : source];
    for (const std::size_t index : trees) ways_[index].owed += ways_[index].share;
    // Where rates change, the planned shares say little, and prices decide.
    const auto merit = [&](const std::size_t& index) {
        if (!has_windows_) return ways_[index].owed;
        double price = 0;
        for (const std::size_t sink : sinks) {
            const Way& way = ways_[groups_[sink * sources_ + source][&index - trees.data()]];
            for (const Step& step : way.steps) loads_[step.load] = bookings_[step.booking].packets;
            price += price_of(way);
        }
        return -price;
    };
    const auto tree = std::ranges::max_element(trees, {}, merit);
    --ways_[*tree].owed;
    ++plain_packets_;
    Tokens tokens;
    for (const std::size_t sink : sinks) {
        const std::size_t index = groups_[sink * sources_ + source][tree - trees.begin()];
        tokens.push_back({first_route_ + std::uint32_t(index), first_route_ + std::uint32_t(index)});
        for (const Step& step : ways_[index].steps) {
            Booking& booking = bookings_[step.booking];
            booking.packets += std::exchange(booking.last_packet, plain_packets_) == plain_packets_ ? 0 : step.packets;
        }
    }
    return tokens;
}

}  // namespace lrpcsim::channel
