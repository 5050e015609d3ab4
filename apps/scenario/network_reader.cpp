#include "apps/scenario/network_reader.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "apps/scenario/air_reader.hpp"
#include "apps/scenario/decoding_relays.hpp"
#include "apps/scenario/link_reader.hpp"
#include "apps/scenario/network_entries.hpp"
#include "apps/text/input_error.hpp"
#include "apps/text/limits.hpp"
#include "apps/text/text.hpp"
#include "apps/text/units.hpp"
#include "apps/topology/limits.hpp"
#include "channel/network/unfolding.hpp"

namespace lrpcsim::app {
namespace {

using channel::LinkSpec;
using channel::Network;
using channel::Role;

bool has_path_against_arrows(Network network, std::size_t from, std::size_t to) {
    for (std::size_t i = network.links.size(); i-- > 0;)
        network.links.push_back({network.links[i].to, network.links[i].from});
    return channel::reachable(network, std::vector<bool>(network.links.size(), true), {from})[to];
}

void check_roles(const Network& network, const Document& document) {
    const bool from_file = document.top.has("topology.file");
    const auto fail = [&](std::size_t node, const char* topology_key, const std::string& message) {
        from_file ? document.top.fail(topology_key, message) : document.nodes.at(node).fail("role", message);
    };
    for (const channel::NodeSpec& node : network.nodes) {
        if (node.attack != channel::Attack::none && node.role != Role::relay)
            blame_link_key(document, "attack",
                           in_quotes(node.id) + " is a source or a sink, and only a relay can attack; choose a relay");
    }
    const std::vector<std::size_t> sources = network.sources();
    if (sources.empty()) fail(0, "topology.source", R"(no node is the source; give one role = "source")");
    if (sources.size() > channel::most_sources)
        fail(sources.back(), "topology.source",
             fmt::format("there are more than {} sources; use fewer", channel::most_sources));
    if (sources.size() == 1 && network.nodes[sources[0]].also_sink) {
        fail(sources[0], "topology.sinks",
             in_quotes(network.nodes[sources[0]].id) +
                 " is the only source, so as a sink it lacks nothing; add a source, or let it be only one");
    }
    const std::vector<std::size_t> sinks = network.sinks();
    if (sinks.empty())
        fail(document.nodes.size() - 1, "topology.sinks", R"(no node is a sink; give one or more role = "sink")");
    if (sinks.size() > limits::sinks || sinks.size() * network.links.size() > limits::flow_work) {
        fail(sinks.back(), "topology.sinks",
             fmt::format("{} sinks are too many: the limit is {}, and {} for sinks times links; use fewer",
                         sinks.size(), limits::sinks, limits::flow_work));
    }
    for (const std::size_t source : sources) {
        const std::vector<bool> reached =
            channel::reachable(network, std::vector<bool>(network.links.size(), true), {source});
        for (const std::size_t i : sinks) {
            if (reached[i]) continue;
            const std::string id = in_quotes(network.nodes[i].id), source_id = in_quotes(network.nodes[source].id);
            fail(i, "topology.sinks",
                 fmt::format("the sink {} is unreachable from the source {}; {}", id, source_id,
                             !from_file ? "add a link that leads to it (links go one way)"
                             : has_path_against_arrows(network, source, i)
                                 ? "the edges are one-way, and point against it; set topology.directed = false to make "
                                   "them two-way"
                                 : "choose a sink that is connected to it"));
        }
    }
}

// These keys may stand in [links] for the few links that have a rank error, but some link must have one.
void check_rank_error_keys(const Network& network, const Document& document) {
    if (!network.rank_errors().empty()) return;
    for (const char* key : {"rank_error.probability", "rank_error.block", "rank_error.kind"}) {
        const auto has = [&](const channel::LinkSettings& settings) { return settings.has(key); };
        if (std::ranges::any_of(network.links, has, &LinkSpec::settings) ||
            std::ranges::any_of(network.nodes, has, &channel::NodeSpec::pollution))
            blame_link_key(document, key, "a rank error needs a profile or a rank; write rank_error.rank = 1");
    }
}

// A gain's sign matters only beside a gain of the other sign at the same receiver.
void note_gains_in_db(const Network& network, std::set<std::string>& notes) {
    std::map<std::size_t, double> highest;
    for (const LinkSpec& link : network.links) {
        if (!link.is_radio() && !link.settings.has("snr_db") && network.nodes[link.to].role != Role::air) continue;
        double& gain = highest.try_emplace(link.to, -HUGE_VAL).first->second;
        gain = std::max(gain, link.settings.number("gain", 1));
    }
    for (const auto& [node, gain] : highest) {
        if (gain >= 0) continue;
        notes.insert(fmt::format(
            "gain is an amplitude, not dB, so {:g} into {} changes the SNR by {:+.0f} dB; for {:g} dB, write {:.3g}",
            gain, in_quotes(network.nodes[node].id), 20 * std::log10(-gain), gain, std::pow(10, gain / 20)));
        return;
    }
}

// Keys that only act on the losses, errors or outages that other keys make. A trace or a model may make any of them.
void note_idle_link_keys(const Network& network, const Section& top, std::set<std::string>& notes) {
    const auto some_link_has = [&](std::initializer_list<const char*> keys) {
        const auto has = [&](const channel::LinkSettings& settings) {
            return std::ranges::any_of(keys, [&](const char* key) { return settings.has(key); });
        };
        return std::ranges::any_of(network.links, has, &LinkSpec::settings);
    };
    const bool damages =
        some_link_has({"corrupt", "symbol_error", "rank_error.profile", "rank_error.rank", "snr_db", "air", "model"});
    const bool loses = some_link_has({"loss", "loss_pattern", "burst.enter", "outages", "air", "model", "detect"});
    for (const auto& [key, has_a_use, reason] :
         {std::tuple{"detect", damages, "no link damages packets"},
          {"protect_header", damages, "no link damages packets"},
          {"valuation", some_link_has({"corrupt", "symbol_error"}), "no link has corrupt or symbol_error"},
          {"retries", loses, "no link loses packets"}}) {
        if (!has_a_use && some_link_has({key})) notes.insert(fmt::format("{} does nothing, as {}", key, reason));
    }
    if (top.has("traffic.replan_delay") && !some_link_has({"outages"}))
        notes.insert("traffic.replan_delay does nothing, as no link has outages");
}

// A setting that changes nothing is most likely a mistake.
void note_idle_settings(const Network& network, const Document& document, std::set<std::string>& notes) {
    std::vector<bool> sends(network.nodes.size());
    for (const LinkSpec& link : network.links) {
        sends[link.from] = true;
        if (link.settings.has("gain") && !link.is_radio() && !link.settings.has("snr_db") &&
            network.nodes[link.to].role != Role::air)
            notes.insert("gain does nothing on a link without snr_db");
    }
    for (std::size_t i = 0; i < sends.size(); ++i) {
        if (!sends[i] && network.nodes[i].attack != channel::Attack::none)
            notes.insert("attack does nothing at " + in_quotes(network.nodes[i].id) + ", which has no link out");
        if (!sends[i] && !network.nodes[i].pollution.values.empty())
            notes.insert("pollute does nothing at " + in_quotes(network.nodes[i].id) + ", which has no link out");
    }
    const auto all_links = [&](const auto& test) { return std::ranges::all_of(network.links, test); };
    if (document.top.has("air.snr_db") && !all_links(std::not_fn(&LinkSpec::is_radio)) &&
        all_links([](const LinkSpec& link) { return !link.is_radio() || link.settings.has("snr_db"); }))
        notes.insert("air.snr_db does nothing, as every radio link has its own snr_db");
    if (document.top.has("links.rate") && all_links(&LinkSpec::is_radio))
        notes.insert("links.rate does nothing, as every link is a radio; air.symbol_rate sets their speed");
    if (document.top.has("topology.file")) return;
    for (const auto& setting : document.top.under("links").settings) {
        const auto has_its_own = [&](const Section& entry) { return entry.has(setting.first); };
        if (std::all_of(document.links.begin(), document.links.end(), has_its_own))
            notes.insert("links." + setting.first + " does nothing, as every link has its own");
    }
}

}  // namespace

std::vector<std::string> network_keys() {
    std::vector<std::string> keys{"topology.file",       "topology.directed",   "topology.source",
                                  "topology.sinks",      "topology.file_rates", "topology.file_delays",
                                  "topology.delay_unit", "traffic.spare_links", "traffic.replan_delay"};
    for (const char* key : {"symbol_rate", "snr_db", "superpose", "fading", "lattice"})
        keys.push_back(std::string("air.") + key);
    for (const std::string& key : link_key_names()) keys.push_back("links." + key);
    return keys;
}

const TopologyFile& NetworkReader::topology_of(const Document& document) {
    const Section& top = document.top;
    const std::string name = top.as_text("topology.file", top.required("topology.file", R"("network.gml")"));
    const auto directed =
        top.has("topology.directed") ? std::optional(top.flag("topology.directed", false)) : std::nullopt;
    const std::string unit =
        top.has("topology.delay_unit") ? top.choice("topology.delay_unit", {"s", "ms", "us", "ns"}, "") : "";
    const std::tuple key{name, directed, unit};
    if (files_.contains(key)) return files_.at(key);
    try {
        files_.emplace(key, parse_topology(document.read(name, topology_limits::file_bytes),
                                           document.resolve(name).string(), directed, unit));
    } catch (const InputError& error) {
        top.fail("topology.file", error.what());
    }
    summaries_.insert(std::filesystem::path(name).filename().string() + ": " + summary_of(files_.at(key)));
    return files_.at(key);
}

Network NetworkReader::read(Document document) {
    traces_.number(document.top, document);
    for (Section& entry : document.links) traces_.number(entry, document);
    const bool has_file = !document.top.under("topology").settings.empty();
    Network network =
        has_file ? network_from_file(document, topology_of(document), traces_, notes_) : network_from_lists(document);
    network.use_spare_links = document.top.flag("traffic.spare_links", !has_file);
    network.replan_delay = channel::from_seconds(
        document.top.quantity("traffic.replan_delay", parse_duration, channel::to_seconds(network.replan_delay)));
    for (const auto& [name, link] : document.plugins.links) network.user_links.push_back(link);
    check_roles(network, document);
    check_rank_error_keys(network, document);
    traces_.attach(network, document);
    read_air(document, network, notes_);
    check_decoding_relays(network, document, notes_);
    note_idle_settings(network, document, notes_);
    note_idle_link_keys(network, document.top, notes_);
    note_gains_in_db(network, notes_);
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
