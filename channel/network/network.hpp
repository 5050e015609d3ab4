#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "channel/network/time.hpp"

namespace lrpcsim::channel {

// `air` is the medium that several compute-and-forward senders share on their way to one receiver.
enum class Role { source, relay, sink, air };
std::string_view name(Role role);

// The values of the link models' keys: durations in seconds, flags as 0 or 1, intervals as start, end, start, end.
struct LinkSettings {
    std::map<std::string, std::vector<double>, std::less<>> values;

    bool has(std::string_view key) const { return values.find(key) != values.end(); }
    std::vector<double> list(std::string_view key) const {
        return has(key) ? values.find(key)->second : std::vector<double>();
    }
    double number(std::string_view key, double otherwise = 0) const { return has(key) ? list(key).at(0) : otherwise; }
};

struct NodeSpec {
    std::string id;
    Role role = Role::relay;
    LinkSettings pollution;  // what a faulty node does to the packets that it sends
    std::string address;
    std::optional<double> latitude;
    std::optional<double> longitude;
};

struct LinkSpec {
    std::size_t from;
    std::size_t to;
    double rate_bps;
    Time delay;
    LinkSettings settings;
};

// A directed graph with one source. A sink relays too, if it has links out.
struct Network {
    std::vector<NodeSpec> nodes;
    std::vector<LinkSpec> links;
    // Whether other links that lead towards a sink share the load of a multicast flow that keeps the min-cut.
    bool use_spare_links = true;
    // Whether plans leave out links that do more harm than good.
    bool avoid_bad_links = true;
    // From a link's going down or coming back until the plan changes.
    Time replan_delay = from_seconds(0.05);

    std::size_t source() const;
    std::vector<std::size_t> sinks() const;
};

// For each node, whether a path of the chosen links leads from one of `starts` to it; or, backwards, from it to one.
std::vector<bool> reachable(const Network& network, const std::vector<bool>& chosen,
                            const std::vector<std::size_t>& starts, bool backwards = false);

// Puts a node of shared air between the receiver and the links into it that have `snr_db`.
// Throws ParameterError unless there are at least two, and they agree on it.
void share_the_air(Network& network, std::size_t receiver);

}  // namespace lrpcsim::channel
