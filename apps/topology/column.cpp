#include "apps/topology/column.hpp"

#include <algorithm>
#include <vector>

#include "apps/text/text.hpp"
#include "apps/topology/row_reader.hpp"
#include "channel/links/link.hpp"

namespace lrpcsim::app {
namespace {

struct KnownName {
    std::string_view letters;
    ColumnRole role;
};

constexpr KnownName known_names[] = {
    {"from", ColumnRole::from},
    {"source", ColumnRole::from},
    {"src", ColumnRole::from},
    {"node1", ColumnRole::from},
    {"nodea", ColumnRole::from},
    {"to", ColumnRole::to},
    {"target", ColumnRole::to},
    {"dst", ColumnRole::to},
    {"dest", ColumnRole::to},
    {"destination", ColumnRole::to},
    {"node2", ColumnRole::to},
    {"nodeb", ColumnRole::to},
    {"directed", ColumnRole::directed},
    {"rate", ColumnRole::rate},
    {"bitrate", ColumnRole::rate},
    {"datarate", ColumnRole::rate},
    {"bandwidth", ColumnRole::rate},
    {"bw", ColumnRole::rate},
    {"capacity", ColumnRole::rate},
    {"speed", ColumnRole::rate},
    {"delay", ColumnRole::delay},
    {"latency", ColumnRole::delay},
    {"propagationdelay", ColumnRole::delay},
    {"length", ColumnRole::length},
    {"distance", ColumnRole::length},
    {"dist", ColumnRole::length},
    {"loss", ColumnRole::loss},
    {"lossrate", ColumnRole::loss},
    {"lossprobability", ColumnRole::loss},
    {"packetloss", ColumnRole::loss},
    {"packetlossrate", ColumnRole::loss},
    {"corrupt", ColumnRole::corrupt},
    {"corruptrate", ColumnRole::corrupt},
    {"corruption", ColumnRole::corrupt},
    {"corruptionrate", ColumnRole::corrupt},
};

bool joins_words(char c) {
    return c == ' ' || c == '_' || c == '-' || c == '.' || c == '\n';
}

// What follows the given letters at the start of a name, whatever its case and the marks between its words.
std::optional<std::string_view> after(std::string_view name, std::string_view letters) {
    for (const char letter : letters) {
        while (!name.empty() && joins_words(name.front())) name.remove_prefix(1);
        if (name.empty() || (is_letter(name.front()) ? name.front() | 0x20 : name.front()) != letter)
            return std::nullopt;
        name.remove_prefix(1);
    }
    return name;
}

bool spells(std::string_view name, std::string_view letters) {
    return after(name, letters) == "";
}

// The unit in an ending such as " (in ms)" or "_mbit_s".
std::string unit_in(std::string_view ending) {
    std::string unit(ending);
    for (const std::string_view wide_bracket : {"（", "）"}) {
        if (const std::size_t at = unit.find(wide_bracket); at != std::string_view::npos)
            unit.erase(at, wide_bracket.size());
    }
    std::replace_if(
        unit.begin(), unit.end(), [](char c) { return std::string_view("()[]_-,:").find(c) != std::string_view::npos; },
        ' ');
    unit = std::string(trim(unit));
    if (unit.starts_with('/')) unit = std::string(trim(unit.substr(1)));
    if (lowercase(unit).starts_with("in ")) unit = std::string(trim(unit.substr(3)));
    for (const std::string_view per_second : {" per s", " per sec", " s"}) {
        if (lowercase(unit).ends_with(per_second))
            unit.replace(unit.size() - per_second.size(), per_second.size(), "/s");
    }
    return unit;
}

// The unit, possibly empty, if what follows a known name leaves its meaning unchanged.
std::optional<std::string> read_ending(ColumnRole role, std::string_view ending) {
    if (ending.empty()) return "";
    const std::optional<Quantity> quantity = quantity_of(role);
    if (!quantity) {
        for (const std::string_view word : {"node", "id", "nodeid", "name"}) {
            if (spells(ending, word)) return "";
        }
        return std::nullopt;
    }
    if (ending == "s" || ending == "S") return "";  // "delays" is a plural, not seconds
    const std::string unit = unit_in(ending);
    const bool bracketed = trim(ending).find_first_of("([") == 0;
    // A unit that is there but unclear must lead to an error, not to an ignored column.
    if (bracketed || is_unit_of(*quantity, unit) || is_unit_of(*quantity, lowercase(unit))) return unit;
    return std::nullopt;
}

}  // namespace

Column classify_column(std::string_view name) {
    name = trim(name);
    const auto column = [&](ColumnRole role, const std::string& unit = "") {
        return Column{std::string(name), role, unit};
    };
    if (name == "LinkSpeed") return column(ColumnRole::zoo_speed);
    if (spells(name, "linkspeedunits")) return column(ColumnRole::zoo_speed_units);
    if (spells(name, "linkspeedraw")) return column(ColumnRole::zoo_speed_raw, "bit/s");

    const std::string_view stem = after(name, "link").value_or(name);
    for (const KnownName& known : known_names) {
        const std::optional<std::string_view> ending = after(stem, known.letters);
        if (!ending) continue;
        if (const std::optional<std::string> unit = read_ending(known.role, *ending)) return column(known.role, *unit);
    }
    return column(is_link_key(name) ? ColumnRole::setting : ColumnRole::ignored);
}

bool is_link_key(std::string_view name) {
    return std::ranges::any_of(channel::link_keys(), [&](const channel::LinkKey& key) {
        return key.name == name || key.name.substr(0, key.name.find('.')) == name;
    });
}

std::string suggest_column(std::string_view name) {
    static const std::vector<std::string> names = {"rate", "bandwidth", "capacity", "delay",  "latency", "length",
                                                   "loss", "corrupt",   "directed", "jitter", "gain"};
    if (lowercase(name).starts_with("snr")) return "snr_db";
    return closest(name.substr(0, name.find_first_of(" _([")), names);
}

std::optional<Quantity> quantity_of(ColumnRole role) {
    switch (role) {
        case ColumnRole::rate:
            return Quantity::rate;
        case ColumnRole::delay:
            return Quantity::duration;
        case ColumnRole::length:
            return Quantity::length;
        case ColumnRole::loss:
        case ColumnRole::corrupt:
            return Quantity::probability;
        default:
            return std::nullopt;
    }
}

bool is_missing(std::string_view value) {
    if (spreadsheet_error_size(value) == value.size()) return true;
    if (value.size() > 4 || (!value.empty() && is_digit(value.front()))) return false;
    const std::string word = lowercase(value);
    return word.empty() || word == "-" || word == "–" || word == "na" || word == "n/a" || word == "#n/a" ||
           word == "null" || word == "none" || word == "nan" || word == "-nan" || word == "+nan" || word == "<na>";
}

std::optional<bool> parse_directed(std::string_view value) {
    const std::string word = lowercase(trim(value));
    if (word == "1" || word == "1.0" || word == "true" || word == "yes" || word == "y" || word == "directed")
        return true;
    if (word == "0" || word == "0.0" || word == "false" || word == "no" || word == "n" || word == "undirected")
        return false;
    return std::nullopt;
}

}  // namespace lrpcsim::app
