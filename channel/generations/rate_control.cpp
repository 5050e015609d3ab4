#include "channel/generations/rate_control.hpp"

namespace lrpcsim::channel {
namespace {

// Where a link can go faster than it does, the window is up to twice what a round trip delivers, as in TCP's slow start
// and in BBR. A cellular link also sends a dozen packets at once and then none for a while, so it needs a reserve.
constexpr double largest_gain = 2, reserve_tokens = 16;

// Beyond a round trip, a window has room for the tokens that are lost but not yet known to be, and for a short queue.
// That queue lets tokens of different sinks meet, and evens out chance. It is this share of a generation and a few
// packets: a shorter one costs goodput, and a longer one only adds latency.
constexpr double generations_queued = 0.5, packets_queued = 4;
// Few runs of losses are longer than this many times their mean.
constexpr double longest_burst = 3;
}  // namespace

// A source that hears nothing cannot find a link's present rate. It keeps to the mean if it always has more data, and
// otherwise sends its data as it is made.
RateControl::RateControl(const Session& session, const Flights& flights, Time slack)
    : session_(session),
      flights_(flights),
      has_feedback_(session.traffic().feedback),
      is_paced_(has_feedback_ || !session.data_clock().has_rate()),
      bookings_(session.network().links.size()) {
    for (std::uint32_t route = 0; route < session.timetable().route_count(); ++route)
        windows_.push_back(window_for(session.plan_of(route), session.route(route), slack));
    follow(session.first_plan());
}

RateControl::Window RateControl::window_for(const Plan& plan, const Route& route, Time slack) const {
    const double tokens_a_second = route.rate_bps / session_.packet_bits(plan);
    const double in_a_generation = tokens_a_second * to_seconds(plan.generation_time);
    // Without feedback, only the tokens that still wait at the source are known to be under way.
    if (!has_feedback_) return {.spare = is_paced_ ? std::ceil(in_a_generation) : 0};
    double burst = 0;
    Window window{plan.round_trip + slack};
    for (const Route::Hop& hop : route.hops) {
        // A link sends its repair packets after it has had those of the link before.
        window.round_trip += Time(double(session_.generation_time(plan)) * std::min(1.0, 2 * hop.repairs));
        window.round_trip = std::min(window.round_trip, longest_run);
        burst = std::max(burst, plan.links[hop.link].burst);
        window.may_slow_down |= plan.links[hop.link].least_rate < 1;
        window.gain = std::clamp(plan.links[hop.link].peak_rate, window.gain, largest_gain);
    }
    window.planned = tokens_a_second * to_seconds(window.round_trip);
    window.survival = route.survival * std::max(0.01, 1 - session_.traffic().ack_loss);
    const double lost = (1 - window.survival) * in_a_generation + longest_burst * burst;
    const double few = 1 + packets_queued * route.share + (window.gain - 1) * reserve_tokens;
    window.spare = lost + generations_queued * in_a_generation + few / window.survival;
    return window;
}

void RateControl::follow(const Plan& plan) {
    plan_ = &plan;
    const double bits = session_.packet_bits(plan);
    smoothing_s_ = smoothing_tokens * bits / plan.delivered_bps;
    // An idle link may catch up, by as much as bookings differ through rounding in one generation and through the
    // prices. Without this credit, the unluckiest link of each generation would set the pace for all.
    credit_ = plan.generation_time / 2 + from_seconds(2 * smoothing_s_);
    paced_links_.clear();
    for (std::size_t i = 0; i < plan.links.size(); ++i) {
        const LinkPlan& link = plan.links[i];
        const LinkKind kind = session_.network().links[i].kind;
        // A radio's share of the time can grow at any moment, which only answers would show.
        const double bps = kind == LinkKind::wire ? link.usable_bps * (has_feedback_ ? link.peak_rate : 1)
                           : kind == LinkKind::tx_link && !has_feedback_ ? link.rate_bps
                                                                         : 0;
        bookings_[i].packet_s = link.used && bps > 0 ? to_seconds(session_.interval_at(plan, bps)) : 0;
        if (bookings_[i].packet_s > 0) paced_links_.push_back(i);
    }
    const std::size_t sources = session_.scheme().sources();
    routes_.assign(session_.sinks().size() * sources, {});
    for (std::uint32_t number = session_.timetable().first_route(plan); const Route& route : plan.routes)
        routes_[route.sink * sources + route.source].push_back(number++);
}

const Plan& RateControl::begin_round(Time now) {
    if (const Plan& plan = session_.plan_at(now); &plan != plan_) follow(plan);
    const double earliest_s = to_seconds(now - credit_);
    latest_s_ = std::max(latest_s_, earliest_s);
    for (const std::size_t link : paced_links_)
        bookings_[link].until_s = std::max(bookings_[link].until_s, earliest_s - 2 * bookings_[link].packet_s);
    return *plan_;
}

void RateControl::book(std::size_t link, double packets) {
    latest_s_ = std::max(latest_s_, bookings_[link].until_s += packets * bookings_[link].packet_s);
}

void RateControl::note_answer(std::uint32_t route, Time now) {
    Window& window = windows_[route];
    while (!window.answers.empty() && window.answers.front() < now - window.round_trip) window.answers.pop_front();
    window.answers.push_back(now);
}

double RateControl::excess(std::uint32_t route, Time now) {
    Window& window = windows_[route];
    while (!window.answers.empty() && window.answers.front() < now - window.round_trip) window.answers.pop_front();
    const double in_a_round_trip = std::max(window.planned, double(window.answers.size()) / window.survival);
    return double(flights_.under_way(route)) - window.gain * in_a_round_trip - window.spare;
}

// Where a link has slowed down for a while, a sink's tokens turn to its other routes. Any other route holds the source
// back once it has a whole token too many, since the plan has no room to spare elsewhere.
bool RateControl::is_blocked(Time now) {
    const auto is_full = [&](std::uint32_t route) { return excess(route, now) > 0; };
    const auto blocks = [&](std::uint32_t route) {
        return keeps_shares() ? is_full(route) : !windows_[route].may_slow_down && excess(route, now) > 1;
    };
    return std::ranges::any_of(routes_, [&](const std::vector<std::uint32_t>& routes) {
        return std::ranges::any_of(routes, blocks) || (!routes.empty() && std::ranges::all_of(routes, is_full));
    });
}

Time RateControl::opens_at(Time now) {
    if (const Plan& plan = session_.plan_at(now); &plan != plan_) follow(plan);
    const Time paced = is_paced_ ? from_seconds(latest_s_) : 0;
    return paced > now || !is_blocked(now) ? paced : never;
}

}  // namespace lrpcsim::channel
