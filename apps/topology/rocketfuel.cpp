#include "apps/topology/rocketfuel.hpp"

#include "apps/topology/other_formats.hpp"
#include "apps/topology/topology_builder.hpp"

namespace lrpcsim::app {
namespace {

struct RocketfuelLink {
    std::string_view from, to, value;
    bool between_cities;
    std::size_t line;
};

std::optional<RocketfuelLink> rocketfuel_link(std::string_view text, std::size_t line) {
    const std::size_t last = text.find_last_of(" \t");
    if (last == std::string_view::npos || !is_bare_number(text.substr(last + 1))) return {};
    const std::string_view ends = trim(text.substr(0, last));
    const std::size_t arrow = ends.find(" -> "), space = ends.find_first_of(" \t");
    const bool between_cities = arrow != std::string_view::npos;
    if (between_cities ? !is_digit(ends.front()) || ends.find(':') > arrow : space == std::string_view::npos) return {};
    const std::string_view to = trim(ends.substr(between_cities ? arrow + 4 : space));
    if (!between_cities && to.find_first_of(" \t") != std::string_view::npos) return {};
    return RocketfuelLink{trim(ends.substr(0, between_cities ? arrow : space)), to, text.substr(last + 1),
                          between_cities, line};
}

}  // namespace

std::optional<TopologyFile> parse_rocketfuel(std::string_view text, Diagnostics& diagnostics) {
    const std::string name = lowercase(std::filesystem::path(diagnostics.file_name()).filename().string());
    if (!name.ends_with(".intra") && text.find(",+") == std::string_view::npos &&
        text.find(" -> ") == std::string_view::npos)
        return {};
    std::vector<RocketfuelLink> found;
    for (std::size_t number = 1; !text.empty(); ++number) {
        const std::string_view line = text.substr(0, text.find('\n'));
        text.remove_prefix(std::min(text.size(), line.size() + 1));
        if (trim(line).empty() || comment_mark_size(trim(line)) > 0) continue;
        const std::optional<RocketfuelLink> link = rocketfuel_link(trim(line), number);
        if (!link) return {};
        found.push_back(*link);
    }
    if (found.empty()) return {};
    // Files of weights, and of counts, have the same shape. Only their names tell.
    const bool has_latencies =
        name.find("lat") != std::string::npos || (!found[0].between_cities && name.find("weight") == std::string::npos);
    diagnostics.note("{}",
                     has_latencies
                         ? "the numbers are read as delays in ms, as in Rocketfuel's latency files"
                         : "the numbers are ignored, as the file is not named like one of Rocketfuel's latency files");
    TopologyBuilder builder(diagnostics);
    LinkValueReader links(diagnostics, LinkValueReader::WithoutUnit::refuse);
    for (const RocketfuelLink& one : found) {
        LinkValues link;
        if (has_latencies) links.read(links.column("latency (ms)", one.line), one.value, one.line, link);
        builder.add_edge(one.from, one.to, link, one.line);
    }
    builder.add_mentioned_nodes();
    return builder.finish(true);
}

}  // namespace lrpcsim::app
