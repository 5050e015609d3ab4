#include <unordered_map>
#include <unordered_set>

#include <fmt/format.h>

#include "apps/text/input_error.hpp"
#include "apps/text/text.hpp"
#include "apps/topology/topology_file.hpp"

namespace lrpcsim::app {
namespace {

constexpr std::size_t most_listed = 10;

std::string label_and_id(const TopologyNode& node) {
    return fmt::format("{}#{}", node.label, node.id);
}

// This spelling wins over all others, so that every node has a name whatever the labels are.
std::string explicit_id(const TopologyNode& node) {
    return fmt::format("id:{}", node.id);
}

[[noreturn]] void refuse_unknown(const TopologyFile& file, std::string_view name) {
    std::vector<std::string> labels;
    labels.reserve(file.nodes.size());
    for (const TopologyNode& node : file.nodes) labels.push_back(node.label);
    std::string remedy;
    if (const std::string meant = closest(name, labels); !meant.empty()) {
        remedy = fmt::format("did you mean {}?", in_quotes(meant));
    } else {
        remedy = "use a label or id, such as";
        for (std::size_t i = 0; i < labels.size() && i < most_listed; ++i) {
            remedy += (i == 0 ? " " : ", ") + in_quotes(labels[i]);
        }
    }
    throw InputError(fmt::format("{}: no node is called {}; {}", printable(file.name), in_quotes(name), remedy));
}

[[noreturn]] void refuse_ambiguous(const TopologyFile& file, std::string_view name,
                                   const std::vector<std::size_t>& matches) {
    std::string list;
    for (std::size_t i = 0; i < matches.size() && i < most_listed; ++i) {
        const TopologyNode& node = file.nodes[matches[i]];
        list += fmt::format("{}\"{}\" ({}", i == 0 ? "" : ", ", printable(explicit_id(node)), printable(node.label));
        if (node.latitude && node.longitude) list += fmt::format(" at {:.2f}, {:.2f}", *node.latitude, *node.longitude);
        list += ')';
    }
    if (matches.size() > most_listed) list += fmt::format(", and {} more", matches.size() - most_listed);
    throw InputError(fmt::format("{}: {} fits {} nodes; write one of {}", printable(file.name), in_quotes(name),
                                 matches.size(), list));
}

}  // namespace

std::size_t find_node(const TopologyFile& file, std::string_view name) {
    name = trim(name);
    const bool may_be_explicit = name.starts_with("id:"), may_be_joined = name.find('#') != std::string_view::npos;
    std::vector<std::size_t> matches;
    for (std::size_t i = 0; i < file.nodes.size(); ++i) {
        const TopologyNode& node = file.nodes[i];
        if (may_be_explicit && name == explicit_id(node)) return i;
        if (name == node.label || name == node.id || (may_be_joined && name == label_and_id(node)))
            matches.push_back(i);
    }
    if (matches.empty()) refuse_unknown(file, name);
    if (matches.size() > 1) refuse_ambiguous(file, name, matches);
    return matches.front();
}

std::vector<std::string> unique_names(const TopologyFile& file) {
    std::unordered_map<std::string, std::size_t> nodes_called;
    for (const TopologyNode& node : file.nodes) {
        for (const std::string& name : std::unordered_set{node.label, node.id, label_and_id(node), explicit_id(node)}) {
            ++nodes_called[name];
        }
    }
    std::vector<std::string> names;
    names.reserve(file.nodes.size());
    for (const TopologyNode& node : file.nodes) {
        std::string name = node.label;
        if (nodes_called[name] > 1) name = label_and_id(node);
        if (nodes_called[name] > 1) name = explicit_id(node);
        names.push_back(std::move(name));
    }
    return names;
}

}  // namespace lrpcsim::app
