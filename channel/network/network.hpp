#pragma once

#include <array>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "channel/network/loss_pattern.hpp"
#include "channel/network/trace.hpp"
#include "channel/network/user_link.hpp"

namespace lrpcsim::channel {

// `air` is the medium that several compute-and-forward senders share on their way to one receiver.
// `junction` is a point inside the radio channel of an unfolded network.
enum class Role { source, relay, sink, air, junction };
std::string_view name(Role role);

// The values of the link models' keys: durations in seconds, flags as 0 or 1, intervals as start, end, start, end.
struct LinkSettings {
    std::map<std::string, std::vector<double>, std::less<>> values;
    // Null unless the link changes with time. For each key that the trace changes, `values` (or the link's rate or
    // delay) holds the mean over `trace_span`, the length of a run.
    std::shared_ptr<const Trace> trace;
    Time trace_span = 0;
    std::shared_ptr<const LossPattern> loss_pattern;

    bool changes(std::string_view key) const { return trace && trace->changes(key); }
    bool has(std::string_view key) const { return values.find(key) != values.end(); }
    bool has_rank_error() const { return has("rank_error.profile") || has("rank_error.rank"); }
    std::vector<double> list(std::string_view key) const {
        return has(key) ? values.find(key)->second : std::vector<double>();
    }
    double number(std::string_view key, double otherwise = 0) const { return has(key) ? list(key).at(0) : otherwise; }
};

// What a relay that lies does to the packets that it sends. docs/attacks.md describes each.
enum class Attack { none, forge, jam, disguise };
inline constexpr std::array<std::string_view, 4> attack_names{"none", "forge", "jam", "disguise"};

struct NodeSpec {
    std::string id;
    Role role = Role::relay;
    LinkSettings pollution;  // what a faulty node does to the packets that it sends
    std::string address;
    std::optional<double> latitude;
    std::optional<double> longitude;
    bool also_sink = false;  // of a source
    Attack attack = Attack::none;
    bool decodes = false;  // of a relay; see segments.hpp
};

// unfolding.hpp explains all but `wire`.
enum class LinkKind { wire, supply, tx_link, air_link, rx_link };

// The description of a one-way link between two indices into Network::nodes. A Link simulates it.
struct LinkSpec {
    std::size_t from;
    std::size_t to;
    double rate_bps;
    Time delay;
    LinkSettings settings;
    LinkKind kind = LinkKind::wire;
    std::size_t drawn = 0;  // in an unfolded network: the link that the user drew, or the first of them
    std::size_t turn = 0;   // if is_in_a_turn(): an index into Network::turns

    bool is_radio() const { return settings.number("air") != 0; }  // as it is drawn
    bool is_in_a_turn() const { return kind != LinkKind::wire && kind != LinkKind::supply; }
    bool is_physical() const { return kind == LinkKind::wire || kind == LinkKind::rx_link; }
};

// The scenario's settings for the radio channel, which all radio links share. See docs/air.md.
struct AirSettings {
    double symbol_rate = 1e6;  // real dimensions a second
    double snr_db = 30;
    bool superpose = true;
    bool fades = false;
    std::string lattice = "integer";
};

// One way to use a slot of the radio channel: which radios transmit at once, and which listen.
struct Turn {
    struct Signal {
        std::size_t transmitter;  // its place in `tx_links`
        std::size_t air_link;
        std::size_t drawn;
        double gain;  // in amplitude: the link's `gain` times the square root of its SNR
    };
    struct Listener {
        std::size_t rx_link;
        std::vector<Signal> signals;
    };
    std::vector<std::size_t> tx_links;
    std::vector<Listener> listeners;
    bool is_narrow = false;       // it addresses one of a transmitter's several neighbours
    std::vector<bool> conflicts;  // by turn: the two cannot share a slot
};

// Turns of the radios that can go on at once, and the share of the time in which they do.
using TurnSet = std::vector<std::size_t>;
struct Slot {
    TurnSet turns;
    double share;
};

// A directed graph. A sink relays too, if it has links out. Planners and nodes see only networks with one source and no
// radio links, so any other is unfolded first.
struct Network {
    std::vector<NodeSpec> nodes;
    std::vector<LinkSpec> links;
    // Whether two ways that are equally good share the load of a mixed flow, though one would do.
    bool use_spare_links = true;
    // From a link's going down or coming back until the plan changes.
    Time replan_delay = from_seconds(0.05);
    // The simulated time for which every scheme runs; or 0 if each runs for a number of generations.
    Time duration = 0;
    AirSettings air;
    std::vector<UserLink> user_links;

    // Only in an unfolded network: the one that the user drew, its sources, and the turns of its radios.
    std::shared_ptr<const Network> folded;
    std::vector<std::size_t> origins;
    std::vector<Turn> turns;

    const Network& as_drawn() const { return folded ? *folded : *this; }
    std::size_t drawn_link(std::size_t link) const { return folded ? links[link].drawn : link; }
    std::size_t source_count() const { return folded ? origins.size() : 1; }
    // The index of `node` in `origins`. Empty if the node is no source, or the network is not unfolded.
    std::optional<std::size_t> origin_at(std::size_t node) const;
    // Whether the node is a source that the user drew, and so not the hub.
    bool is_real_source(std::size_t node) const {
        return folded ? origin_at(node).has_value() : nodes[node].role == Role::source;
    }
    // The share of a generation's data that a sink does not have from the start.
    double wanted_share(std::size_t sink) const { return origin_at(sink) ? 1 - 1.0 / double(origins.size()) : 1; }
    // The sum of wanted_share() over the sinks.
    double wanted_shares() const;

    // The `queue` that the scenario gives a link, if any. A radio has the least of its links'.
    std::optional<std::size_t> queue_limit(std::size_t link) const;

    bool has_attackers() const;
    // The settings of every link, and of every faulty node, that has `rank_error`.
    std::vector<const LinkSettings*> rank_errors() const;
    // Whether some rank error is drawn anew for each generation, so that longer generations meet fewer errors.
    bool has_errors_by_generation() const;
    std::size_t source() const;  // the first
    std::vector<std::size_t> sources() const;
    std::vector<std::size_t> sinks() const;
    std::vector<std::size_t> decoding_relays() const;
};

// For each node, whether a path of the chosen links leads from one of `starts` to it; or, backwards, from it to one.
std::vector<bool> reachable(const Network& network, const std::vector<bool>& chosen,
                            const std::vector<std::size_t>& starts, bool backwards = false);

// Implements a node's `superpose`: inserts a Role::air node between `receiver` and its incoming links that have
// `snr_db`. Throws ParameterError unless there are at least two such links, and they agree on rate, `snr_db`, `detect`
// and `protect_header`.
void share_the_air(Network& network, std::size_t receiver);

}  // namespace lrpcsim::channel
