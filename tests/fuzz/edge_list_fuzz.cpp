#include <cstdint>
#include <cstdlib>

#include "apps/text/input_error.hpp"
#include "apps/text/text.hpp"
#include "apps/topology/topology_file.hpp"

// Whatever is in no other format is an edge list, so this also covers decoding and the choice of format.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace lrpcsim::app;
    try {
        const TopologyFile file = parse_topology({reinterpret_cast<const char*>(data), size}, "fuzz");
        for (const TopologyNode& node : file.nodes) {
            if (node.id.empty()) std::abort();
        }
        for (const TopologyEdge& edge : file.edges) {
            if (edge.from >= file.nodes.size() || edge.to >= file.nodes.size()) std::abort();
        }
        for (const std::string& note : file.notes) {
            if (printable(note) != note) std::abort();
        }
    } catch (const InputError& error) {
        if (printable(error.what()) != error.what()) std::abort();
    }
    return 0;
}
