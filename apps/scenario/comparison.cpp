#include "apps/scenario/comparison.hpp"

#include "apps/scenario/network_reader.hpp"
#include "apps/scenario/scenario.hpp"
#include "apps/scenario/setting_space.hpp"

namespace lrpcsim::app {
namespace {

// The keys to which some entry of `schemes` gives a value of its own, or values to try.
std::set<std::string> varied_keys(const Section& top) {
    std::set<std::string> keys;
    if (!top.has("schemes")) return keys;
    const Json& list = top.settings.at("schemes").value;
    for (std::size_t i = 0; i < list.size() && list.is_array(); ++i) keys.merge(keys_of_entry(list[i]));
    // Each group names one thing.
    for (const std::set<std::string>& group :
         {std::set<std::string>{"ring.p", "ring.r", "ring.s"}, {"code.payload_bytes", "code.interleave"}}) {
        if (std::ranges::any_of(group, [&](const std::string& key) { return keys.contains(key); }))
            keys.insert(group.begin(), group.end());
    }
    return keys;
}

bool may_have_attackers(const Document& document) {
    const auto sweeps_attack = [](const Setting& axis) { return axis.key.ends_with(".attack"); };
    const auto attacks = [](const Section& node) { return node.has("attack") && node.text("attack", "") != "none"; };
    return std::ranges::any_of(document.sweep, sweeps_attack) || std::ranges::any_of(document.nodes, attacks) ||
           (document.top.has("topology.file") && first_network_of(document).has_attackers());
}

}  // namespace

Document comparison_of(Document document) {
    Section& top = document.top;
    for (const Setting& axis : document.sweep) {
        if (axis.key == "schemes")
            top.fail("sweep", "compare lists the schemes itself; remove sweep.schemes, or use run");
    }
    const auto is_in_the_file = [&](const std::string& key) {
        return top.has(key) && top.settings.at(key).origin != "--set";
    };
    // A value that the scenario's own schemes depart from is only a default for some of them, and no limit of the
    // network.
    const std::set<std::string> varied = varied_keys(top);
    const channel::Network network = varied.empty() ? channel::Network{} : first_network_of(document);
    const bool is_attacked = may_have_attackers(document);
    const auto is_free = [&](const std::string& key) {
        if (varied.contains(key) && is_in_the_file(key)) top.settings.erase(key);
        return is_attacked && !top.has(key) && std::ranges::count(document.sweep, key, &Setting::key) == 0;
    };
    Json schemes = Json::array();
    for (const channel::SchemeType& type : channel::scheme_types()) {
        std::vector<std::string> keys = searchable_keys(type, network);
        if (top.has("traffic.deadline")) keys.emplace_back("traffic.packets");
        for (const std::string& key : keys) {
            if (varied.contains(key) && is_in_the_file(key)) top.settings.erase(key);
        }
        Json& entry = schemes.emplace_back(Json{{"scheme", type.name}, {"tune", "auto"}});
        if (type.needs_checksum) entry["checksum"] = true;
        if (!type.code_family.empty() && is_free("code.guard")) entry["guard"] = "auto";
        // A secret code is a key too.
        const bool has_key = std::ranges::count(type.keys, "traffic.shared_key", &channel::SchemeKey::name) > 0;
        if (has_key ? !is_free("traffic.shared_key") : type.code_family != "lrpc" || !is_free("code.secret")) continue;
        Json other = entry;
        other[has_key ? "shared_key" : "secret"] = !has_key;
        other["name"] = std::string(type.name) + (has_key ? ", public tag" : ", secret code");
        schemes.push_back(std::move(other));
    }
    top.settings.erase("traffic.checksum");
    top.set("schemes", {schemes, top.origin, "schemes"});
    if (is_in_the_file("precision")) return document;
    // One count of generations cannot suit generations of every size.
    if (is_in_the_file("generations")) top.settings.erase("generations");
    if (!top.has("precision")) top.set("precision", {"1%", top.origin, "precision"});
    return document;
}

Json held_fixed_by(const Document& document) {
    Json fixed = Json::object();
    for (const std::string& key : scheme_keys()) {
        if (key == "traffic.rate" || key == "traffic.deadline") continue;  // they are the task, and no setting
        if (document.top.has(key)) fixed[key] = document.top.settings.at(key).value;
        if (std::ranges::count(document.sweep, key, &Setting::key) > 0) fixed[key] = "swept";
    }
    return fixed;
}

}  // namespace lrpcsim::app
