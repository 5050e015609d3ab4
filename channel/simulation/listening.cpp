#include "channel/simulation/listening.hpp"

#include <algorithm>

namespace lrpcsim::channel {
namespace {

// A sink that is a source has use for other combinations than the rest, so its listeners work alone.
std::optional<std::vector<std::size_t>> sinks_served(const Network& network, const Plan& plan, std::size_t ear) {
    std::vector<bool> used;
    for (const LinkPlan& link : plan.links) used.push_back(link.used);
    const std::vector<bool> reached = reachable(network, used, {network.links[ear].to});
    std::vector<std::size_t> sinks = network.sinks();
    std::erase_if(sinks, [&](std::size_t sink) { return !reached[sink]; });
    if (std::ranges::any_of(sinks, [&](std::size_t sink) { return network.origin_at(sink).has_value(); })) return {};
    return sinks;
}

}  // namespace

std::vector<Duty> duties_in(const Network& network, const Plan& plan, const Turn& turn) {
    std::vector<Duty> duties;
    std::vector<std::optional<std::vector<std::size_t>>> served;
    for (std::size_t i = 0; i < turn.listeners.size(); ++i) {
        const Turn::Listener& listener = turn.listeners[i];
        if (!plan.links[listener.ear].used) continue;
        served.push_back(turn.talks.size() > 1 ? sinks_served(network, plan, listener.ear) : std::nullopt);
        const std::size_t team =
            served.back() ? std::ranges::find(served, served.back()) - served.begin() : duties.size();
        Duty& duty = duties.emplace_back(Duty{i, std::vector<bool>(turn.talks.size()), team});
        for (const Turn::Voice& voice : listener.voices) duty.carries[voice.talker] = plan.links[voice.wave].used;
    }
    const auto talkers = std::ranges::count_if(turn.talks, [&](std::size_t talk) { return plan.links[talk].used; });
    for (Duty& duty : duties) {
        if (std::ranges::count(duties, duty.team, &Duty::team) >= talkers)
            duty.carries.assign(duty.carries.size(), false);
    }
    return duties;
}

}  // namespace lrpcsim::channel
