#include "apps/scenario/link_reader.hpp"

#include <fmt/format.h>

#include "apps/text/units.hpp"
#include "channel/links/link.hpp"

namespace lrpcsim::app {
namespace {

using Kind = channel::LinkKey::Kind;

constexpr double default_rate_bps = 10e6;
constexpr double default_delay_s = 1e-3;
constexpr std::size_t longest_list = 1000;

std::vector<double> read_intervals(const Section& section, const std::string& key, const Json& value) {
    const std::string form =
        R"(give a list of [start, end] pairs, such as [["1s", "1.5s"]], each ending after it starts)";
    if (!value.is_array()) section.fail(key, form);
    if (value.size() > longest_list)
        section.fail(
            key,
            fmt::format(
                "there are {} intervals, and the limit is {}; give so many as a trace, whose loss is 1 during each",
                value.size(), longest_list));
    std::vector<double> bounds;
    for (const Json& pair : value) {
        if (!pair.is_array() || pair.size() != 2) section.fail(key, form);
        for (const Json& end : pair) bounds.push_back(section.as_quantity(key, end, parse_duration));
        if (bounds.back() <= bounds[bounds.size() - 2]) section.fail(key, form);
    }
    return bounds;
}

std::vector<double> read_value(const Section& section, const channel::LinkKey& declared) {
    const std::string key(declared.name);
    const Json& value = section.settings.at(key).value;
    switch (declared.kind) {
        case Kind::word: {
            const std::vector<std::string> words(declared.words.begin(), declared.words.end());
            return {double(std::ranges::find(words, section.choice(key, words, "")) - words.begin())};
        }
        case Kind::probability:
            return {section.quantity(key, parse_probability, 0)};
        case Kind::number:
            return {section.quantity(key, parse_number, 0)};
        case Kind::duration:
            return {section.quantity(key, parse_duration, 0)};
        case Kind::flag:
            return {section.flag(key, false) ? 1.0 : 0.0};
        case Kind::count:
            return {double(section.integer(key, 0, longest_list, 0))};
        case Kind::packets:
            return {double(section.integer(key, 1, 1'000'000'000, 0))};
        case Kind::file:
            return {value.get<double>()};  // LinkTraces has put a number in place of its name
        case Kind::intervals:
            return read_intervals(section, key, value);
        case Kind::counts:
            break;
    }
    if (!value.is_array() || value.size() > longest_list)
        section.fail(key, "give a list of whole numbers, such as [2, 1]");
    std::vector<double> counts;
    for (const Json& item : value) counts.push_back(double(section.as_integer(key, item, 0, longest_list)));
    return counts;
}

}  // namespace

std::vector<std::string> link_key_names() {
    std::vector<std::string> names{"rate", "delay"};
    for (const channel::LinkKey& key : channel::link_keys()) names.emplace_back(key.name);
    return names;
}

void number_models(Section& section, const Plugins& plugins) {
    for (auto& [key, setting] : section.settings) {
        if (key != "model" && key != "links.model") continue;
        const auto found = plugins.links.find(plain_text(setting.value));
        if (found == plugins.links.end())
            section.fail(key,
                         "a link model is an object in Python; run the scenario there, and give an lrpcsim.LinkModel");
        setting.value = std::distance(plugins.links.begin(), found) + 1;
    }
}

void read_link_settings(const Section& section, channel::LinkSettings& settings) {
    // A link's own way of giving its rank error replaces the other way, which it may have from [links].
    for (const char* key : {"rank_error.rank", "rank_error.kind"}) {
        if (!section.has("rank_error.profile")) break;
        if (section.has(key))
            section.fail(key, "rank_error.profile gives the rank and the kind too; keep it, or rank and kind");
        settings.values.erase(key);
    }
    if (section.has("rank_error.rank")) settings.values.erase("rank_error.profile");
    if (section.has("rank_error.kind") && settings.has("rank_error.profile"))
        section.fail("rank_error.kind", "links.rank_error.profile gives the kind already; add a rank beside this key");
    for (const channel::LinkKey& key : channel::link_keys()) {
        const std::string name(key.name);
        if (section.has(name)) settings.values[name] = read_value(section, key);
    }
}

void read_link(const Section& section, channel::LinkSpec& link) {
    link.rate_bps = section.quantity("rate", parse_rate, link.rate_bps);
    if (section.has("delay")) link.delay = channel::from_seconds(section.quantity("delay", parse_duration, 0));
    read_link_settings(section, link.settings);
}

channel::LinkSpec default_link(const Section& top) {
    channel::LinkSpec link{0, 0, default_rate_bps, channel::from_seconds(default_delay_s), {}};
    read_link(top.under("links"), link);
    return link;
}

}  // namespace lrpcsim::app
