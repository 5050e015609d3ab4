#include "apps/scenario/document.hpp"

#include <fmt/format.h>

#include "apps/scenario/link_reader.hpp"
#include "apps/scenario/network_entries.hpp"
#include "apps/scenario/shipped.hpp"
#include "apps/text/input_error.hpp"

namespace lrpcsim::app {
namespace {

std::string text_of(const Section& section, const char* key) {
    return section.has(key) ? plain_text(section.settings.at(key).value) : "";
}

// The place of the dot in "NAME.KEY". A name may hold dots too, so it is the first that a known key follows.
std::size_t dot_before_key(const std::string& path, bool is_node) {
    std::vector<std::string> keys = is_node ? node_key_names() : link_key_names();
    if (!is_node) keys.insert(keys.end(), {"from", "to", "both_ways"});
    std::size_t dot = path.find('.');
    const auto follows = [&](const std::string& key) { return (key + ".").starts_with(path.substr(dot + 1) + "."); };
    while (dot != std::string::npos && std::ranges::none_of(keys, follows)) dot = path.find('.', dot + 1);
    return dot;
}

// `path` is "NAME.KEY" or "INDEX.KEY", with `dot` between them if the key is known. Returns whether it named any entry.
bool set_in_list(std::vector<Section>& entries, const std::string& path, std::size_t dot, bool by_index,
                 const Setting& setting) {
    bool found = false;
    for (std::size_t i = 0; i < entries.size(); ++i) {
        Section& entry = entries[i];
        const std::string name = (by_index          ? std::to_string(i)
                                  : entry.has("id") ? text_of(entry, "id")
                                                    : text_of(entry, "from") + "->" + text_of(entry, "to")) +
                                 ".";
        if (!path.starts_with(name) || (dot != std::string::npos && dot >= name.size())) continue;
        entry.set(path.substr(name.size()), setting);
        found = true;
    }
    return found;
}

void visit_files(const std::string& key, Json& value, const std::function<void(Json&)>& visit) {
    const std::string last = key.substr(key.rfind('.') + 1);
    if (value.is_string() && (last == "file" || last == "trace" || last == "loss_pattern")) visit(value);
    if (!value.is_structured()) return;
    for (const auto& item : value.items()) visit_files(value.is_object() ? item.key() : key, item.value(), visit);
}

}  // namespace

void Document::set(const std::string& key, const Setting& setting) {
    const bool is_node = key.starts_with("node.") || key.starts_with("node[");
    if (!is_node && !key.starts_with("link.") && !key.starts_with("link[")) return top.set(key, setting);
    std::vector<Section>& entries = is_node ? nodes : links;
    std::string path = key.substr(5);
    const bool by_index = key[4] == '[';
    if (const std::size_t bracket = path.find(']'); by_index && bracket != std::string::npos) path.erase(bracket, 1);
    std::size_t dot = dot_before_key(path, is_node);
    if (set_in_list(entries, path, dot, by_index, setting) ||
        (!is_node && set_in_list(entries, path, dot, true, setting)))
        return;

    // The nodes and links of a topology file have no entry until they need one.
    const std::size_t arrow = is_node ? 0 : path.find("->");
    if (dot == std::string::npos) dot = path.rfind('.');
    if (!top.has("topology.file") || by_index || dot == std::string::npos || dot < arrow) {
        throw InputError(fmt::format("{}: {}: it names no {} of the scenario; write {}", setting.origin, setting.key,
                                     is_node ? "node" : "link",
                                     is_node ? "node.ID.KEY" : "link.FROM->TO.KEY, or links.KEY for every link"));
    }
    Section& entry = entries.emplace_back(Section{setting.origin, key.substr(0, 6 + dot)});
    const auto name = [&](const char* field, const std::string& text) {
        entry.set(field, {text, setting.origin, setting.key});
    };
    name(is_node ? "id" : "from", path.substr(0, is_node ? dot : arrow));
    if (!is_node) name("to", path.substr(arrow + 2, dot - arrow - 2));
    entry.set(path.substr(dot + 1), setting);
}

std::filesystem::path Document::resolve(const std::string& name) const {
    std::filesystem::path beside = file.parent_path() / name;
    return is_built_in(file) && !is_built_in(beside) ? std::filesystem::path(name) : beside;
}

std::string Document::read(const std::string& name, std::uintmax_t max_bytes) const {
    return plugins.files.contains(name) ? *plugins.files.at(name) : read_file_or_built_in(resolve(name), max_bytes);
}

void Document::for_each_file(const std::function<void(Json&)>& visit) {
    for (auto& [key, setting] : top.settings) visit_files(key, setting.value, visit);
    for (Section& link : links) {
        for (auto& [key, setting] : link.settings) visit_files(key, setting.value, visit);
    }
    for (Setting& axis : sweep) visit_files(axis.key, axis.value, visit);
}

}  // namespace lrpcsim::app
