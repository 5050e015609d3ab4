#include "apps/topology/topology_file.hpp"

#include <algorithm>

#include "apps/topology/edge_list.hpp"
#include "apps/topology/gml.hpp"
#include "apps/topology/graphml.hpp"
#include "apps/topology/limits.hpp"

namespace lrpcsim::app {
namespace {

std::string decode(std::string_view bytes, const std::string& name, Diagnostics& diagnostics) {
    if (detect_encoding(bytes) == Encoding::legacy) {
        if (const std::optional<std::string> text = from_declared_encoding(bytes, diagnostics))
            return decode_text(*text, name);
        diagnostics.note(
            "the file is not UTF-8, so names are read as Windows-1252 (Latin-1); if they look wrong, save it as UTF-8");
    }
    return decode_text(bytes, name);
}

// Some of these would otherwise pass for an edge list.
std::string_view foreign_format(std::string_view text) {
    const std::string start = lowercase(trim(text).substr(0, 200));
    const bool opens_brace = start.find('{') < start.find('\n');
    if (start.starts_with('{') || start.starts_with("[{") || start.starts_with("[[") || start.starts_with("[\n"))
        return "JSON";
    if (opens_brace && (start.starts_with("graph") || start.starts_with("digraph") || start.starts_with("strict ")))
        return "Graphviz DOT";
    if (start.starts_with("*vertices") || start.starts_with("*network")) return "Pajek";
    if (start.starts_with("%%matrixmarket")) return "Matrix Market";
    if (start.starts_with("?sndlib")) return "SNDlib's native format";
    return "";
}

}  // namespace

TopologyFile read_topology(const std::filesystem::path& path) {
    return parse_topology(read_bytes(path, topology_limits::file_bytes), path.string());
}

TopologyFile parse_topology(std::string_view bytes, const std::string& name) {
    Diagnostics diagnostics(name);
    diagnostics.check_limit(1, bytes.size(), topology_limits::file_bytes, "bytes");
    const std::string text = decode(bytes, name, diagnostics);

    TopologyFile file;
    if (trim(text).starts_with('<')) {
        file = parse_graphml(text, diagnostics);
        file.format = "GraphML";
    } else if (looks_like_gml(text)) {
        file = parse_gml(text, diagnostics);
        file.format = "GML";
    } else if (const std::string_view foreign = foreign_format(text); !foreign.empty()) {
        diagnostics.refuse(1, "this looks like {}; export the network as GML, GraphML or an edge list", foreign);
    } else {
        file = parse_edge_list(text, diagnostics);
        file.format = "edge list";
    }
    // Drawing programs mark a graph as directed without being asked.
    const auto one_way =
        std::count_if(file.edges.begin(), file.edges.end(), [](const TopologyEdge& edge) { return edge.directed; });
    if (one_way > 0) diagnostics.note("the file makes {} of {} edges one-way", one_way, file.edges.size());
    file.name = name;
    file.notes = diagnostics.notes();
    return file;
}

}  // namespace lrpcsim::app
