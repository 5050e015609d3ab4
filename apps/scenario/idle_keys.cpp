#include "apps/scenario/idle_keys.hpp"

#include <fmt/format.h>

namespace lrpcsim::app {
namespace {

bool is_one_of(const std::string& key, std::initializer_list<const char*> keys) {
    return std::ranges::count(keys, key) > 0;
}

// Why a scheme does not heed a key that it is given; empty if it does.
std::string why_idle(const std::string& key, const SchemeEntry& entry) {
    const channel::Network& network = *entry.settings.network;
    const bool has_code = !entry.type->code_family.empty();
    for (const channel::SchemeType& type : channel::scheme_types()) {
        const auto declares = [&](const channel::SchemeType& one) {
            return std::ranges::count(one.keys, key, &channel::SchemeKey::name) > 0;
        };
        if (declares(type) && !declares(*entry.type)) return fmt::format("only the scheme {} has it", type.name);
    }
    if (!has_code && is_one_of(key, {"code.decoder", "code.family", "code.refuse_untested", "code.per_replication",
                                     "code.secret", "code.guard", "traffic.use_noisy_links"}))
        return "no scheme has an outer code but lrpc and gabidulin";
    if (key == "code.family" && entry.type->code_family != "lrpc") return "only an LRPC code has a family";
    if (key == "traffic.generation_size" && has_code) return "under an outer code a generation has code.n packets";
    if (!entry.type->mixes && is_one_of(key, {"traffic.systematic", "traffic.follow_trees"}))
        return "routing and multipath never mix packets";
    const bool needs_attackers = is_one_of(key, {"code.secret", "traffic.shared_key"}) ||
                                 (key == "code.guard" && entry.section.settings.at(key).value == "auto");
    if (needs_attackers && !network.has_attackers()) return "no node attacks";
    if (is_one_of(key, {"traffic.drop_above", "traffic.take_turns", "traffic.repeat_broadcasts"}) &&
        std::ranges::none_of(network.as_drawn().links, &channel::LinkSpec::is_radio))
        return "no link is a radio";
    if (entry.is_searched) return "";
    if (key == "traffic.packets" && entry.traffic.feedback && entry.traffic.rate_bps == 0)
        return "with feedback the budget is traffic.max_packets";
    if (!entry.traffic.feedback && is_one_of(key, {"traffic.max_packets", "traffic.ack_loss", "traffic.window"}))
        return "there is no feedback";
    if (key == "traffic.inner_repair" && entry.settings.inner_parity == 0) return "traffic.inner_parity is 0";
    return "";
}

// A saved scenario spells out defaults, whether or not its schemes have a use for them.
bool is_a_default(const std::string& key, const Setting& given, const SchemeEntry& entry) {
    static const Json defaults{{"code.decoder", "auto"},   {"traffic.systematic", true}, {"traffic.shared_key", true},
                               {"traffic.verify", "sink"}, {"code.secret", false},       {"code.guard", 0}};
    if (given.origin == "--set" || given.key.starts_with("sweep.")) return false;
    return given.value ==
           (key == "traffic.generation_size" ? Json(entry.settings.code.n) : defaults.value(key, Json()));
}

}  // namespace

std::set<std::string> idle_scheme_keys(const Section& top, const std::vector<SchemeReader::Listed>& schemes) {
    std::set<std::string> warnings;
    for (const std::string& key : scheme_keys()) {
        std::set<std::string> reasons;  // for the scenario's own value
        for (const SchemeReader::Listed& listed : schemes) {
            std::set<std::string> own_reasons;
            for (const SchemeEntry& entry :
                 listed.candidates.empty() ? std::span(&listed.given, 1) : listed.candidates) {
                if (!entry.section.has(key)) {
                    reasons.insert("every scheme has its own");
                    continue;
                }
                const Setting& given = entry.section.settings.at(key);
                const bool is_own = !top.has(key) || top.settings.at(key).key != given.key;
                if (is_own) reasons.insert("every scheme has its own");
                (is_own ? own_reasons : reasons).insert(is_a_default(key, given, entry) ? "" : why_idle(key, entry));
            }
            if (!own_reasons.empty() && !own_reasons.contains(""))
                warnings.insert(
                    fmt::format("{}: {} does nothing, as {}", listed.given.name, key, *own_reasons.begin()));
        }
        if (top.has(key) && !reasons.contains(""))
            warnings.insert(
                fmt::format("{} does nothing, as {}", key,
                            reasons.size() == 1 ? *reasons.begin() : "each scheme has its own value or no use for it"));
    }
    return warnings;
}

}  // namespace lrpcsim::app
