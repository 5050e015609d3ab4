#include "channel/radio/listening.hpp"

#include <algorithm>
#include <optional>

namespace lrpcsim::channel {
namespace {

// The sinks downstream of a listener, which define its team. Returns nothing if one of them is also a source: such a
// sink needs other combinations than the rest, so its listeners work alone.
std::optional<std::vector<std::size_t>> sinks_served(const Network& network, const std::vector<bool>& used,
                                                     std::size_t rx_link) {
    const std::vector<bool> reached = reachable(network, used, {network.links[rx_link].to});
    std::vector<std::size_t> sinks = network.sinks();
    std::erase_if(sinks, [&](std::size_t sink) { return !reached[sink]; });
    if (std::ranges::any_of(sinks, [&](std::size_t sink) { return network.origin_at(sink).has_value(); })) return {};
    return sinks;
}

}  // namespace

std::vector<ListenerTask> listener_tasks_in(const Network& network, const std::vector<bool>& used, const Turn& turn) {
    std::vector<ListenerTask> tasks;
    std::vector<std::optional<std::vector<std::size_t>>> served;
    for (std::size_t i = 0; i < turn.listeners.size(); ++i) {
        const Turn::Listener& listener = turn.listeners[i];
        if (!used[listener.rx_link]) continue;
        served.push_back(turn.tx_links.size() > 1 ? sinks_served(network, used, listener.rx_link) : std::nullopt);
        const std::size_t team =
            served.back() ? std::ranges::find(served, served.back()) - served.begin() : tasks.size();
        ListenerTask& task = tasks.emplace_back(ListenerTask{i, std::vector<bool>(turn.tx_links.size()), team});
        for (const Turn::Signal& signal : listener.signals) task.carries[signal.transmitter] = used[signal.air_link];
    }
    const auto transmitters = std::ranges::count_if(turn.tx_links, [&](std::size_t tx_link) { return used[tx_link]; });
    for (ListenerTask& task : tasks) {
        if (std::ranges::count(tasks, task.team, &ListenerTask::team) >= transmitters)
            task.carries.assign(task.carries.size(), false);
    }
    return tasks;
}

}  // namespace lrpcsim::channel
