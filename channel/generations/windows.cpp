#include "channel/generations/windows.hpp"

namespace lrpcsim::channel {
namespace {

// A cellular link sends a dozen packets at once and then none for a while, so even short generations need a reserve.
constexpr std::size_t least_spare_tokens = 16;

}  // namespace

Windows::Windows(const Session& session, Flights& flights)
    : has_window_(session.timetable().route_count()),
      spare_tokens_(double(std::max(session.scheme().least_packets(), least_spare_tokens))) {
    for (std::uint32_t number = 0; number < has_window_.size() && session.traffic().feedback; ++number) {
        const Route& route = session.timetable().route(number);
        for (const Route::Hop& hop : route.hops) {
            if (!session.network().links[hop.link].settings.changes("rate")) continue;
            auto window = std::ranges::find(windows_, hop.link, &Window::link);
            if (window == windows_.end()) {
                const Time packet_time =
                    session.interval_at(session.plan_of(number), session.plan_of(number).links[hop.link].usable_bps);
                window = windows_.insert(window,
                                         {hop.link, double(session.plan_of(number).round_trip) / double(packet_time)});
            }
            window->routes[route.sink].push_back(number);
            has_window_[number] = true;
            flights.expect_stalls(number);
        }
    }
}

void Windows::update(Flights& flights, Dispatcher& dispatcher, Time now) const {
    for (const Window& window : windows_) {
        double excess = -HUGE_VAL;
        for (const auto& [sink, routes] : window.routes) {
            double under_way = 0, answers = 0;
            for (const std::uint32_t route : routes) {
                under_way += double(flights.under_way(route));
                answers += double(flights.recent_answers(route, now));
            }
            excess = std::max(excess, under_way - 2 * std::max(answers, window.mean_tokens) - spare_tokens_);
        }
        dispatcher.set_window(window.link, excess, now);
    }
}

}  // namespace lrpcsim::channel
