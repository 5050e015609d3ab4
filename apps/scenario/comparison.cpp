#include "apps/scenario/comparison.hpp"

#include <fmt/format.h>

#include "apps/scenario/search/network_choices.hpp"
#include "apps/scenario/tuning.hpp"

namespace lrpcsim::app {
namespace {

constexpr std::size_t usual_data_packets = 16;
// The origin of the settings that `compare` gives all schemes, and that the user did not.
constexpr const char* own_origin = "compare";

const Setting* swept(const Document& document, const std::string& key) {
    const auto axis = std::ranges::find(document.sweep, key, &Setting::key);
    return axis == document.sweep.end() ? nullptr : &*axis;
}

bool is_given(const Document& document, const std::string& key) {
    return document.top.has(key) || swept(document, key) != nullptr;
}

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

bool may_have_attackers(const Document& document, const channel::Network& first) {
    return first.has_attackers() ||
           std::ranges::any_of(document.sweep, [](const Setting& axis) { return axis.key.ends_with(".attack"); });
}

// A sweep may begin at the rank 0.
bool may_have_errors_by_generation(const Document& document, const channel::Network& first) {
    const auto sweeps_errors = [](const Setting& axis) { return axis.key.find("rank_error") != std::string::npos; };
    const auto has_no_block = [](const channel::LinkSettings* settings) { return !settings->has("rank_error.block"); };
    return first.has_errors_by_generation() || (std::ranges::any_of(document.sweep, sweeps_errors) &&
                                                std::ranges::any_of(first.rank_errors(), has_no_block));
}

// A value that the scenario's own schemes depart from is only a default for some of them, and no limit of the network.
void release_varied_keys(Section& top, const channel::Network& network) {
    std::vector<std::string> keys{"code.guard", "code.secret", "traffic.shared_key"};
    if (!network.has_attackers()) keys.clear();
    if (top.has("traffic.deadline")) keys.emplace_back("traffic.packets");
    for (const channel::SchemeType& type : channel::scheme_types())
        std::ranges::move(searchable_keys(type, network), std::back_inserter(keys));
    const std::set<std::string> varied = varied_keys(top);
    for (const std::string& key : keys) {
        if (varied.contains(key) && top.has(key) && top.settings.at(key).origin != "--set") top.settings.erase(key);
    }
}

// A longer generation would meet fewer errors, so all schemes get one length: in packets if the user fixed those, and
// otherwise in data packets.
void give_one_length(Document& document) {
    Section& top = document.top;
    if (is_given(document, "traffic.packets") && top.text("traffic.feedback", "none") == "none") return;
    const Json size = top.has("traffic.generation_size") ? top.settings.at("traffic.generation_size").value : Json();
    if (!is_given(document, "code.k") && !top.has("code.file")) {
        Json k = size.is_number() ? size : Json(usual_data_packets);
        const Setting* lengths = swept(document, "code.n");
        for (const Json& n : lengths != nullptr  ? lengths->value
                             : top.has("code.n") ? Json{top.settings.at("code.n").value}
                                                 : Json::array()) {
            if (!size.is_number() && n.is_number_unsigned() && n > 1)
                k = std::min(k.get<std::size_t>(), n.get<std::size_t>() / 2);
        }
        top.set("code.k", {k, own_origin, "code.k"});
    }
    if (size != (top.has("code.k") ? top.settings.at("code.k").value : Json("k")) &&
        swept(document, "traffic.generation_size") == nullptr)
        top.set("traffic.generation_size", {"k", own_origin, "traffic.generation_size"});
}

// With attackers, a scheme that can use a secret is run with one and without.
Json checked_schemes(const Document& document, bool is_attacked) {
    const auto is_open = [&](const std::string& key) { return is_attacked && !is_given(document, key); };
    Json schemes = Json::array();
    for (const channel::SchemeType& type : channel::scheme_types()) {
        const Json bare{{"scheme", type.name}, {"tune", "auto"}};
        Json& entry = schemes.emplace_back(bare);
        if (type.needs_checksum) entry["checksum"] = true;
        if (!type.code_family.empty() && is_open("code.guard")) entry["guard"] = "auto";
        // A secret code is a key too. It needs no guard, and must not trust a checksum, which an attacker can compute.
        const bool has_key = std::ranges::count(type.keys, "traffic.shared_key", &channel::SchemeKey::name) > 0;
        if (has_key ? !is_open("traffic.shared_key") : type.code_family != "lrpc" || !is_open("code.secret")) continue;
        Json& other = schemes.emplace_back(bare);
        other[has_key ? "shared_key" : "secret"] = !has_key;
        other["name"] = std::string(type.name) + (has_key ? ", public tag" : ", secret code");
    }
    return schemes;
}

// Network coding as the textbooks have it: on all links, and with no check. It is tuned only so that its packets fit
// the payload and any radios.
Json plain_mixing(const Document& document) {
    Json entry{{"scheme", "uncoded"}, {"name", "plain mixing"}, {"ranked", false},
               {"tune", "auto"},      {"inner_parity", 0},      {"avoid_bad_links", false}};
    if (!is_given(document, "traffic.generation_size")) entry["generation_size"] = "k";
    if (!is_given(document, "code.payload_bytes") && !is_given(document, "code.interleave"))
        entry["payload_bytes"] = payload_lengths.back();
    if (!is_given(document, "traffic.feedback") && !is_given(document, "traffic.packets")) entry["feedback"] = "ack";
    return entry;
}

}  // namespace

Document comparison_of(Document document) {
    Section& top = document.top;
    if (swept(document, "schemes") != nullptr)
        top.fail("sweep", "compare lists the schemes itself; remove sweep.schemes, or use run");
    const channel::Network network = first_network_of(document);
    release_varied_keys(top, network);
    if (may_have_errors_by_generation(document, network)) give_one_length(document);
    Json schemes = checked_schemes(document, may_have_attackers(document, network));
    schemes.push_back(plain_mixing(document));
    top.settings.erase("traffic.checksum");
    top.set("schemes", {schemes, top.origin, "schemes"});
    const auto is_in_the_file = [&](const std::string& key) {
        return top.has(key) && top.settings.at(key).origin != "--set";
    };
    if (is_in_the_file("precision")) return document;
    // One count of generations cannot suit generations of every size.
    if (is_in_the_file("generations")) top.settings.erase("generations");
    if (!top.has("precision")) top.set("precision", {"auto", top.origin, "precision"});
    return document;
}

std::vector<std::string> not_searched_in(const Scenario& scenario, bool sends_files) {
    const Document& document = scenario.document;
    const Entry& entry = scenario.entries.front();
    const SettingSpace& space = entry.tuning->space();
    const channel::Network& network = space.network();
    std::vector<std::string> phrases;
    if (space.alphabets().empty() && !has_radios(network))
        phrases.push_back("rings other than " + entry.scheme->shape().ring.name());
    if (space.is_free().payload) phrases.push_back(fmt::format("payloads over {} bytes", payload_lengths.back()));
    if (space.is_free().size)
        phrases.push_back(fmt::format("generations of over {} data packets", generation_sizes.back()));
    if (!is_given(document, "traffic.feedback") && !is_given(document, "traffic.packets") &&
        (sends_files || !space.is_free().feedback))
        phrases.emplace_back("doing without feedback");
    if (!is_given(document, "code.evidence_bits")) phrases.emplace_back("less than 32 bits of evidence in all");
    const auto is_relay = [](const channel::NodeSpec& node) {
        return node.role == channel::Role::relay && !node.decodes;
    };
    if (std::ranges::any_of(network.nodes, is_relay) && !entry.network->folded)
        phrases.emplace_back("decode at relays");
    for (const char* key :
         {"traffic.header_bytes", "traffic.max_packets", "traffic.systematic", "traffic.spare_links"}) {
        if (!is_given(document, key)) phrases.push_back(short_scheme_key(key));
    }
    return phrases;
}

Json held_fixed_by(const Document& document) {
    Json fixed = Json::object();
    for (const std::string& key : scheme_keys()) {
        if (key == "traffic.rate" || key == "traffic.deadline") continue;  // they are the task, and no setting
        if (document.top.has(key) && document.top.settings.at(key).origin != own_origin)
            fixed[key] = document.top.settings.at(key).value;
        if (swept(document, key) != nullptr) fixed[key] = "swept";
    }
    return fixed;
}

}  // namespace lrpcsim::app
