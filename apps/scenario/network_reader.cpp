#include "apps/scenario/network_reader.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "apps/input/input_error.hpp"
#include "apps/input/limits.hpp"
#include "apps/input/text.hpp"
#include "apps/input/units.hpp"
#include "apps/scenario/link_reader.hpp"

namespace lrpcsim::app {
namespace {

using channel::LinkSpec;
using channel::Network;
using channel::Role;

// Finds the node that a value of a key names.
using NodeFinder = std::function<std::size_t(const Section&, const std::string& key, const Json& value)>;

void check_size(const Section& top, std::size_t nodes, std::size_t links) {
    if (nodes <= limits::nodes && links <= limits::links) return;
    top.fail(top.has("topology.file") ? "topology.file" : "link",
             fmt::format("the network has {} nodes and {} links, and the limits are {} and {}; use part of it", nodes,
                         links, limits::nodes, limits::links));
}

void read_node(const Section& entry, channel::NodeSpec& node) {
    static const std::vector<std::string> known{"id",
                                                "role",
                                                "address",
                                                "superpose",
                                                "snr_db",
                                                "pollute",
                                                "pollute.corrupt",
                                                "pollute.symbol_error",
                                                "pollute.rank_error.profile",
                                                "pollute.rank_error.probability",
                                                "pollute.valuation",
                                                "pollute.protect_header"};
    entry.check_keys(known);
    if (entry.has("role")) {
        const std::string role = entry.choice("role", {"source", "relay", "sink"}, "relay");
        node.role = role == "source" ? Role::source : role == "sink" ? Role::sink : Role::relay;
    }
    node.address = entry.text("address", node.address);
    if (entry.has("pollute")) node.pollution.values["corrupt"] = {entry.quantity("pollute", parse_probability, 0)};
    read_link_settings(entry.under("pollute"), node.pollution);
}

LinkSpec read_ends(const Section& entry, const NodeFinder& find) {
    static const std::vector<std::string> known = [] {
        std::vector<std::string> keys = link_key_names();
        keys.insert(keys.begin(), {"from", "to", "both_ways"});
        return keys;
    }();
    entry.check_keys(known);
    return {find(entry, "from", entry.required("from", R"("a")")),
            find(entry, "to", entry.required("to", R"("b")")),
            0,
            0,
            {}};
}

void add_declared_link(Network& network, const Section& entry, const LinkSpec& ends, LinkSpec link) {
    if (ends.from == ends.to) entry.fail("to", "the link leads back to the node that it leaves; name another node");
    read_link(entry, link);
    link.from = ends.from;
    link.to = ends.to;
    network.links.push_back(link);
    std::swap(link.from, link.to);
    if (entry.flag("both_ways", false)) network.links.push_back(link);
}

// Noise belongs to the receiver, so a node may give snr_db for all the links into it.
void read_receivers(Network& network, const Document& document, const NodeFinder& find) {
    for (const Section& entry : document.nodes) {
        const std::size_t node = find(entry, "id", entry.required("id", ""));
        for (std::size_t i = 0; entry.has("snr_db") && i < network.links.size(); ++i) {
            if (network.links[i].to == node)
                network.links[i].settings.values["snr_db"] = {entry.quantity("snr_db", parse_number, 0)};
        }
        try {
            if (entry.flag("superpose", false)) channel::share_the_air(network, node);
        } catch (const ParameterError& error) {
            entry.fail("superpose", error.what());
        }
    }
}

Network from_lists(const Document& document) {
    const Section& top = document.top;
    if (document.nodes.empty()) {
        top.fail("node",
                 "the scenario has no network; add [[node]] and [[link]] entries, or a [topology] with a file. "
                 "`lrpcsim init` writes an example");
    }
    check_size(top, document.nodes.size(), document.links.size());
    Network network;
    std::map<std::string, std::size_t> index;
    std::vector<std::string> ids;
    for (const Section& entry : document.nodes) {
        channel::NodeSpec& node = network.nodes.emplace_back();
        read_node(entry, node);
        node.id = entry.as_text("id", entry.required("id", R"("a")"));
        if (!index.emplace(node.id, ids.size()).second)
            entry.fail("id", in_quotes(node.id) + " is an earlier node's id; rename one");
        ids.push_back(node.id);
    }
    const NodeFinder find = [&](const Section& entry, const std::string& key, const Json& value) {
        const std::string id = entry.as_text(key, value);
        if (index.count(id) > 0) return index.at(id);
        const std::string near = closest(id, ids);
        entry.fail(key,
                   fmt::format("there is no node {}; {}", in_quotes(id),
                               near.empty() ? "add a [[node]] with that id" : "did you mean " + in_quotes(near) + "?"));
    };
    const LinkSpec defaults = default_link(top);
    for (const Section& entry : document.links) add_declared_link(network, entry, read_ends(entry, find), defaults);
    read_receivers(network, document, find);
    return network;
}

// Without its folder, so that the results do not depend on where the program was started.
std::string name_of(const TopologyFile& file) {
    return std::filesystem::path(file.name).filename().string();
}

void add_file_links(Network& network, const TopologyFile& file, const Section& top, std::set<std::string>& notes) {
    const LinkSpec defaults = default_link(top);
    const bool file_rates = top.flag("topology.file_rates", true), file_delays = top.flag("topology.file_delays", true);
    std::size_t with_rate = 0, with_delay = 0;
    for (const TopologyEdge& edge : file.edges) {
        LinkSpec link{edge.from, edge.to, file_rates ? edge.rate_bps.value_or(defaults.rate_bps) : defaults.rate_bps,
                      file_delays && edge.delay_s ? channel::from_seconds(*edge.delay_s) : defaults.delay,
                      defaults.settings};
        with_rate += file_rates && edge.rate_bps ? 1 : 0;
        with_delay += file_delays && edge.delay_s ? 1 : 0;
        for (const auto& [key, value] : {std::pair{"loss", edge.loss}, {"corrupt", edge.corrupt}}) {
            if (!value) continue;
            if (defaults.settings.has(key))
                notes.insert(
                    fmt::format("{0}: where the file gives {1}, links.{1} does not apply", name_of(file), key));
            link.settings.values[key] = {*value};
        }
        if (edge.from == edge.to) continue;
        network.links.push_back(link);
        std::swap(link.from, link.to);
        if (!edge.directed) network.links.push_back(link);
    }
    const auto note = [&](const std::string& key, std::size_t given, const std::string& fallback) {
        if (given == 0 || (given == file.edges.size() && !top.has("links." + key))) return;
        notes.insert(fmt::format(
            "{0}: {1} of {2} edges take their {3} from the file{4}; topology.file_{3}s = false gives links.{3} to all",
            name_of(file), given, file.edges.size(), key,
            given < file.edges.size() ? ", and the rest have " + fallback : ""));
    };
    note("rate", with_rate, format_rate(defaults.rate_bps));
    note("delay", with_delay, format_duration(channel::to_seconds(defaults.delay)));
}

// An entry changes the file's links between its ends.
void apply_link_entries(Network& network, const Document& document, const NodeFinder& find) {
    for (const Section& entry : document.links) {
        const LinkSpec ends = read_ends(entry, find);
        const bool both_ways = entry.flag("both_ways", false);
        bool found = false;
        for (LinkSpec& link : network.links) {
            if ((link.from != ends.from || link.to != ends.to) &&
                (!both_ways || link.from != ends.to || link.to != ends.from))
                continue;
            read_link(entry, link);
            found = true;
        }
        if (!found)
            entry.fail("to", "the topology file has no such link; `lrpcsim topology FILE` lists those that it has");
    }
}

void check_roles(const Network& network, const Document& document) {
    const bool from_file = document.top.has("topology.file");
    const auto fail = [&](std::size_t node, const char* topology_key, const std::string& message) {
        from_file ? document.top.fail(topology_key, message) : document.nodes.at(node).fail("role", message);
    };
    const std::size_t source = network.source();
    if (source == network.nodes.size())
        fail(0, "topology.source", R"(no node is the source; give one role = "source")");
    const std::vector<std::size_t> sinks = network.sinks();
    if (sinks.empty())
        fail(document.nodes.size() - 1, "topology.sinks", R"(no node is a sink; give one or more role = "sink")");
    if (sinks.size() > limits::sinks || sinks.size() * network.links.size() > limits::flow_work) {
        fail(sinks.back(), "topology.sinks",
             fmt::format("{} sinks are too many: the limit is {}, and {} for sinks times links; use fewer",
                         sinks.size(), limits::sinks, limits::flow_work));
    }
    const std::vector<bool> reached =
        channel::reachable(network, std::vector<bool>(network.links.size(), true), {source});
    for (std::size_t i = 0; i < network.nodes.size(); ++i) {
        const std::string id = in_quotes(network.nodes[i].id), source_id = in_quotes(network.nodes[source].id);
        if (network.nodes[i].role == Role::source && i != source) {
            fail(i, "topology.source", fmt::format("both {} and {} are sources; keep one", source_id, id));
        }
        if (network.nodes[i].role == Role::sink && !reached[i]) {
            fail(i, "topology.sinks",
                 fmt::format("the sink {} is unreachable from the source {}; {}", id, source_id,
                             from_file ? "choose a sink that is connected to it"
                                       : "add a link that leads to it (links go one way)"));
        }
    }
}

// A setting that changes nothing is most likely a mistake.
void note_idle_settings(const Network& network, const Document& document, std::set<std::string>& notes) {
    std::vector<bool> sends(network.nodes.size());
    for (const LinkSpec& link : network.links) {
        sends[link.from] = true;
        if (link.settings.has("gain") && !link.settings.has("snr_db") && network.nodes[link.to].role != Role::air)
            notes.insert("gain does nothing on a link without snr_db");
    }
    for (std::size_t i = 0; i < sends.size(); ++i) {
        if (!sends[i] && !network.nodes[i].pollution.values.empty())
            notes.insert("pollute does nothing at " + in_quotes(network.nodes[i].id) + ", which has no link out");
    }
    if (document.top.has("topology.file")) return;
    for (const auto& setting : document.top.under("links").settings) {
        const auto has_its_own = [&](const Section& entry) { return entry.has(setting.first); };
        if (std::all_of(document.links.begin(), document.links.end(), has_its_own))
            notes.insert("links." + setting.first + " does nothing, as every link has its own");
    }
}

}  // namespace

std::vector<std::string> network_keys() {
    std::vector<std::string> keys{"topology.file",       "topology.source",      "topology.sinks",
                                  "topology.file_rates", "topology.file_delays", "traffic.spare_links"};
    for (const std::string& key : link_key_names()) keys.push_back("links." + key);
    return keys;
}

Network NetworkReader::from_file(const Document& document) {
    const Section& top = document.top;
    const std::string name = top.as_text("topology.file", top.required("topology.file", R"("network.gml")"));
    try {
        if (files_.count(name) == 0) files_.emplace(name, read_topology(document.resolve(name)));
    } catch (const InputError& error) {
        top.fail("topology.file", error.what());
    }
    const TopologyFile& file = files_.at(name);
    for (const std::string& note : file.notes) notes_.insert(name_of(file) + ": " + note);
    std::size_t links = 0;
    for (const TopologyEdge& edge : file.edges) links += edge.directed ? 1 : 2;
    check_size(top, file.nodes.size(), links);

    Network network;
    for (const std::string& id : unique_names(file)) {
        const TopologyNode& node = file.nodes[network.nodes.size()];
        network.nodes.push_back({id, Role::relay, {}, {}, node.latitude, node.longitude});
    }
    const NodeFinder find = [&](const Section& entry, const std::string& key, const Json& value) {
        const std::string id = entry.as_text(key, value);
        try {
            return find_node(file, id);
        } catch (const InputError& error) {
            entry.fail(key, error.what());
        }
    };
    network.nodes[find(top, "topology.source", top.required("topology.source", R"("a")"))].role = Role::source;
    const Json& sinks = top.required("topology.sinks", R"(["b", "c"])");
    for (const Json& sink : sinks.is_array() ? sinks : Json::array({sinks})) {
        channel::NodeSpec& node = network.nodes[find(top, "topology.sinks", sink)];
        if (node.role != Role::relay)
            top.fail("topology.sinks", in_quotes(node.id) + " is the source or a sink already; remove it here");
        node.role = Role::sink;
    }
    for (const Section& entry : document.nodes)
        read_node(entry, network.nodes[find(entry, "id", entry.required("id", R"("a")"))]);
    add_file_links(network, file, top, notes_);
    apply_link_entries(network, document, find);
    read_receivers(network, document, find);
    return network;
}

Network NetworkReader::read(const Document& document) {
    const bool has_file = !document.top.under("topology").settings.empty();
    Network network = has_file ? from_file(document) : from_lists(document);
    network.use_spare_links = document.top.flag("traffic.spare_links", !has_file);
    check_roles(network, document);
    note_idle_settings(network, document, notes_);
    return network;
}

void blame_link_key(const Document& document, const std::string& key, const std::string& message) {
    if (document.top.has("links." + key)) document.top.fail("links." + key, message);
    for (const Section& entry : document.links) {
        if (entry.has(key)) entry.fail(key, message);
    }
    for (const Section& entry : document.nodes) {
        if (entry.has(key)) entry.fail(key, message);
        if (entry.has("pollute." + key)) entry.fail("pollute." + key, message);
    }
    document.top.fail(key, message);
}

}  // namespace lrpcsim::app
