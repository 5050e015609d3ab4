#include "channel/generations/dispatcher.hpp"

#include <map>

namespace lrpcsim::channel {
namespace {

// Without answers to steer by, no way gets more tokens ahead of its planned share than this.
constexpr double most_ahead = 1;
// A tolerance for rounding in sums of fractional packets.
constexpr double exact = 1e-9;

}  // namespace

Dispatcher::Dispatcher(const Session& session, RateControl& rate_control)
    : session_(session),
      rate_control_(rate_control),
      sources_(session.scheme().sources()),
      link_packets_(session.network().links.size()),
      last_packets_(link_packets_.size()),
      source_packets_(sources_) {
    follow(session.first_plan());
    std::vector<double> survivals(session.sinks().size() * sources_);
    for (const Route& route : plan_->routes)
        survivals[route.sink * sources_ + route.source] += route.share * route.survival;
    for (const double survival : survivals) {
        sizers_.emplace_back(session.scheme().least_packets() / sources_, survival,
                             to_seconds(plan_->round_trip) / to_seconds(plan_->generation_time),
                             session.sinks().size());
    }
}

void Dispatcher::follow(const Plan& plan) {
    plan_ = &plan;
    groups_.assign(session_.sinks().size() * sources_, {});
    loads_.clear();
    std::map<std::pair<std::size_t, std::size_t>, std::size_t> load_places;  // by link and sink
    std::map<std::size_t, std::size_t> tree_places;
    for (std::uint32_t number = session_.timetable().first_route(plan); const Route& route : plan.routes) {
        const std::size_t sink = plan.mixes ? route.sink : 0;
        Group& group = groups_[sink * sources_ + route.source];
        const std::size_t place =
            plan.mixes ? group.size() : tree_places.try_emplace(route.tree, group.size()).first->second;
        if (place == group.size())
            group.push_back(
                {{}, std::vector(plan.mixes ? 1 : session_.sinks().size(), number), route.share, route.survival});
        Way& way = group[place];
        way.routes[route.sink - sink] = number++;
        way.survival = std::min(way.survival, route.survival);
        for (const Route::Hop& hop : route.hops) {
            const auto [load, is_new] = load_places.try_emplace({hop.link, sink}, loads_.size());
            if (is_new) loads_.push_back({hop.link, hop.packets});
            if (std::ranges::count(way.steps, load->second, &Step::load) == 0)
                way.steps.push_back({load->second, hop.packets});
        }
    }
}

void Dispatcher::begin_round(Time now) {
    ++rounds_;
    if (const Plan& plan = rate_control_.begin_round(now); &plan != plan_) follow(plan);
    for (Group& group : groups_) {
        for (std::size_t i = 0; i < group.size() && group.size() > 1 && !rate_control_.keeps_shares(); ++i) {
            double excess = 0;
            for (const std::uint32_t route : group[i].routes)
                excess = std::max(excess, rate_control_.excess(route, now));
            group[i].surcharge = excess > 0 ? std::exp(std::min(excess / smoothing_tokens, 100.0)) : 1;
        }
    }
    std::ranges::fill(source_packets_, 0);
}

void Dispatcher::end_round() {
    for (Load& load : loads_) {
        if (double& packets = link_packets_[load.link]; packets > 0)
            rate_control_.book(load.link, std::exchange(packets, 0));
        std::tie(load.packets, load.price) = std::pair(0, -1);
    }
}

double Dispatcher::added_by(const Step& step) const {
    const Load& load = loads_[step.load];
    return std::max(0.0, load.packets + step.packets - link_packets_[load.link]);
}

void Dispatcher::add(const Step& step) {
    Load& load = loads_[step.load];
    link_packets_[load.link] += added_by(step);
    load.packets += step.packets;
    load.price = -1;
}

// What a token on this way adds to the sum over all links of exp(booking), as in Sinha and Modiano's max-weight rule.
// A token that rides beside another sink's adds nothing, but pays a little, so that the emptier link is preferred.
double Dispatcher::price_of(const Way& way) {
    double price = 0;
    for (const Step& step : way.steps) {
        Load& load = loads_[step.load];
        if (load.price < 0) {
            const double packet_s = rate_control_.packet_s(load.link);
            const double ahead_s = rate_control_.ahead_s(load.link) + (load.packets + load.each) * packet_s;
            load.price = packet_s * std::exp(std::min(ahead_s / rate_control_.smoothing_s(), 500.0));
        }
        price += std::max(added_by(step), step.packets / 100) * load.price;
    }
    return price * way.surcharge / way.survival;
}

// Without feedback the prices may only round the planned shares, and among radios the shares alone decide.
Dispatcher::Way* Dispatcher::choose(Group& group, bool must_ride) {
    Way* best = nullptr;
    std::pair<bool, double> least;
    for (Way& way : group) {
        if (must_ride && added_by(way.steps[0]) >= exact) continue;
        const double owed = way.owed + way.share;
        const bool is_ahead = !session_.traffic().feedback && owed < -most_ahead;
        const std::pair cost(is_ahead, group.size() == 1 || !plan_->slots.empty() ? -owed : price_of(way));
        if (best == nullptr || cost < least) std::tie(best, least) = std::pair(&way, cost);
    }
    if (best == nullptr) return best;
    for (Way& way : group) way.owed += way.share;
    --best->owed;
    return best;
}

std::optional<std::uint32_t> Dispatcher::take_route(std::size_t sink, std::size_t source, bool must_ride) {
    const Way* way = choose(groups_[sink * sources_ + source], must_ride);
    if (way == nullptr) return {};
    source_packets_[source] += added_by(way->steps[0]) < exact ? 0 : 1;
    for (const Step& step : way->steps) add(step);
    return way->routes[0];
}

// A packet takes only the branches that lead to the sinks that lack it.
Tokens Dispatcher::take_tree(std::size_t source, std::span<const std::size_t> sinks) {
    const Way& tree = *choose(groups_[source], false);
    ++plain_packets_;
    Tokens tokens;
    for (const std::size_t sink : sinks) {
        tokens.push_back({tree.routes[sink], tree.routes[sink]});
        for (const Route::Hop& hop : session_.route(tree.routes[sink]).hops) last_packets_[hop.link] = plain_packets_;
    }
    for (const Step& step : tree.steps) {
        if (last_packets_[loads_[step.load].link] == plain_packets_) add(step);
    }
    return tokens;
}

}  // namespace lrpcsim::channel
