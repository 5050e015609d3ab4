#include "apps/scenario/network_entries.hpp"

#include <fmt/format.h>

#include "apps/scenario/link_reader.hpp"
#include "apps/text/limits.hpp"
#include "apps/text/units.hpp"

namespace lrpcsim::app {

using channel::LinkSpec;
using channel::Network;
using channel::Role;

namespace {

void read_role(const Section& entry, channel::NodeSpec& node) {
    const Json& given = entry.required("role", "");
    node.also_sink = given == Json{"source", "sink"} || given == Json{"sink", "source"};
    if (given.is_array() && given.size() != 1 && !node.also_sink)
        entry.fail("role", R"(found )" + shown(given) + R"(; give one role, or ["source", "sink"])");
    Section single = entry;
    if (given.is_array()) single.settings.at("role").value = node.also_sink ? Json("source") : given[0];
    const std::string role = single.choice("role", {"source", "relay", "sink"}, "relay");
    node.role = role == "source" ? Role::source : role == "sink" ? Role::sink : Role::relay;
}

}  // namespace

void check_size(const Section& top, std::size_t nodes, std::size_t links) {
    if (nodes <= limits::nodes && links <= limits::links) return;
    top.fail(top.has("topology.file") ? "topology.file" : "link",
             fmt::format("the network has {} nodes and {} links, and the limits are {} and {}; use part of it", nodes,
                         links, limits::nodes, limits::links));
}

const std::vector<std::string>& node_key_names() {
    static const std::vector<std::string> known{"id",
                                                "role",
                                                "address",
                                                "superpose",
                                                "attack",
                                                "decode",
                                                "snr_db",
                                                "pollute",
                                                "pollute.corrupt",
                                                "pollute.symbol_error",
                                                "pollute.symbol_burst",
                                                "pollute.rank_error.profile",
                                                "pollute.rank_error.rank",
                                                "pollute.rank_error.kind",
                                                "pollute.rank_error.block",
                                                "pollute.rank_error.probability",
                                                "pollute.valuation",
                                                "pollute.protect_header"};
    return known;
}

void read_node(const Section& entry, channel::NodeSpec& node) {
    entry.check_keys(node_key_names());
    if (entry.has("role")) read_role(entry, node);
    const std::vector<std::string> attacks(channel::attack_names.begin(), channel::attack_names.end());
    if (entry.has("attack"))
        node.attack =
            channel::Attack(std::ranges::find(attacks, entry.choice("attack", attacks, "")) - attacks.begin());
    node.decodes = entry.flag("decode", node.decodes);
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

void read_receivers(Network& network, const std::vector<Section>& nodes, const NodeFinder& find) {
    for (const Section& entry : nodes) {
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

}  // namespace lrpcsim::app
