#include "apps/scenario/scheme_keys.hpp"

#include <algorithm>

#include "apps/scenario/scheme_reader.hpp"
#include "apps/text/units.hpp"

namespace lrpcsim::app {
namespace {

// A row of the table below is all that scenarios, --set, sweeps, `tune` and the results need to know of a key.
struct KeyDeclaration {
    std::string name;
    // Checks the value, and puts it or the default into the entry. It is null for a key whose default or limits depend
    // on other keys: SchemeReader reads those together.
    void (*read)(const Section& section, const std::string& key, SchemeEntry& entry) = nullptr;
    // The value in force, or a null value to leave the key out of the results. It is null for a key that has a member
    // in Parameters, as it must if the program reads it back from the results.
    Json (*in_force)(const SchemeEntry& entry) = nullptr;
};

bool has_code(const SchemeEntry& entry) {
    return !entry.type->code_family.empty();
}

// A flag of the plan, which the results list unless it has its default.
template <bool channel::PlanOptions::*Option>
KeyDeclaration plan_option(const char* name) {
    static constexpr bool usual = channel::PlanOptions().*Option;
    return {
        name,
        [](auto& section, auto& key, auto& entry) { entry.traffic.plan_options.*Option = section.flag(key, usual); },
        [](auto& entry) { return entry.traffic.plan_options.*Option == usual ? Json() : Json(!usual); }};
}

const std::vector<KeyDeclaration>& key_declarations() {
    static const std::vector<KeyDeclaration> keys{
        {"ring.p"},
        {"ring.r"},
        {"ring.s"},
        {"code.m"},
        {"code.n"},
        {"code.k"},
        {"code.lambda"},
        {"code.family"},
        {"code.interleave"},
        {"code.payload_bytes"},
        {"code.decoder"},
        {"code.file"},
        {"code.per_replication"},
        {"code.guard"},
        {"code.evidence_bits",
         [](auto& section, auto& key, auto& entry) {
             entry.settings.decoder.evidence_bits = double(section.integer(key, 0, 1000, 32));
         }},
        {"code.refuse_untested",
         [](auto& section, auto& key, auto& entry) {
             entry.settings.decoder.refuse_untested = section.flag(key, false);
         }},
        {"code.secret", [](auto& section, auto& key,
                           auto& entry) { entry.settings.secret_code = has_code(entry) && section.flag(key, false); }},
        {"traffic.feedback"},
        {"traffic.packets"},
        {"traffic.max_packets"},
        {"traffic.generation_size"},
        {"traffic.rate"},
        {"traffic.deadline"},
        {"traffic.checksum",
         [](auto& section, auto& key, auto& entry) { entry.settings.checksum = section.flag(key, false); }},
        {"traffic.window",
         [](auto& section, auto& key, auto& entry) { entry.traffic.window = section.integer(key, 1, 1000000, 0); }},
        {"traffic.inner_parity",
         [](auto& section, auto& key, auto& entry) {
             entry.settings.inner_parity = section.integer(key, 0, channel::most_inner_parity, 0);
         }},
        {"traffic.inner_repair",
         [](auto& section, auto& key, auto& entry) {
             entry.settings.relays_repair = section.choice(key, {"sink", "relays"}, "sink") == "relays";
         },
         [](auto& entry) {
             return entry.settings.inner_parity == 0 ? Json() : Json(entry.settings.relays_repair ? "relays" : "sink");
         }},
        {"traffic.systematic",
         [](auto& section, auto& key, auto& entry) { entry.traffic.systematic = section.flag(key, true); },
         [](auto& entry) { return Json(entry.traffic.systematic); }},
        {"traffic.header_bytes",
         [](auto& section, auto& key, auto& entry) {
             entry.traffic.header_bytes = section.integer(key, 0, 1000, channel::Traffic().header_bytes);
         },
         [](auto& entry) { return Json(entry.traffic.header_bytes); }},
        {"traffic.ack_loss",
         [](auto& section, auto& key, auto& entry) {
             entry.traffic.ack_loss = section.quantity(key, parse_probability, 0);
         },
         [](auto& entry) { return entry.traffic.ack_loss > 0 ? Json(entry.traffic.ack_loss) : Json(); }},
        {"traffic.drop_above",
         [](auto& section, auto& key, auto& entry) {
             entry.settings.drop_above = entry.traffic.drop_above =
                 section.quantity(key, parse_probability, entry.settings.network->air.fades ? 0.5 : 1);
         },
         [](auto& entry) { return entry.settings.network->turns.empty() ? Json() : Json(entry.traffic.drop_above); }},
        plan_option<&channel::PlanOptions::takes_turns>("traffic.take_turns"),
        plan_option<&channel::PlanOptions::repeats_broadcasts>("traffic.repeat_broadcasts"),
        plan_option<&channel::PlanOptions::follows_trees>("traffic.follow_trees"),
        plan_option<&channel::PlanOptions::uses_noisy_links>("traffic.use_noisy_links"),
        plan_option<&channel::PlanOptions::avoids_bad_links>("traffic.avoid_bad_links"),
    };
    return keys;
}

}  // namespace

const std::vector<std::string>& scheme_keys() {
    static const std::vector<std::string> names = [] {
        std::vector<std::string> all;
        for (const KeyDeclaration& key : key_declarations()) all.push_back(key.name);
        for (const channel::SchemeType& type : channel::scheme_types()) {
            for (const channel::SchemeKey& key : type.keys) all.emplace_back(key.name);
        }
        return all;
    }();
    return names;
}

std::string short_scheme_key(const std::string& key) {
    return key.substr(key.find('.') + 1);
}

std::string full_scheme_key(const std::string& name) {
    const auto found = std::ranges::find(scheme_keys(), name, short_scheme_key);
    return found == scheme_keys().end() ? name : *found;
}

std::set<std::string> keys_of_entry(const Json& entry) {
    Section holder;
    holder.set("entry", {entry});
    std::set<std::string> keys;
    for (const auto& [key, setting] : holder.under("entry").settings)
        keys.insert(full_scheme_key(key.substr(key.starts_with("tune.") ? 5 : 0)));
    return keys;
}

void read_independent_keys(SchemeEntry& entry) {
    for (const KeyDeclaration& key : key_declarations()) {
        if (key.read != nullptr) key.read(entry.section, key.name, entry);
    }
    entry.settings.avoids_bad_links = entry.traffic.plan_options.avoids_bad_links;
}

Json independent_values(const SchemeEntry& entry) {
    Json values = Json::object();
    for (const KeyDeclaration& key : key_declarations()) {
        if (Json value = key.in_force != nullptr ? key.in_force(entry) : Json(); !value.is_null())
            values[key.name] = std::move(value);
    }
    return values;
}

}  // namespace lrpcsim::app
