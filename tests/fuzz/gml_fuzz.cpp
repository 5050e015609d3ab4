#include <cstdint>
#include <cstdlib>
#include <string>

#include "apps/text/input_error.hpp"
#include "apps/text/text.hpp"
#include "apps/topology/topology_file.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace lrpcsim::app;
    // A valid start leads every input to the GML reader.
    const std::string text = "graph [ " + std::string(data, data + size);
    TopologyFile file;
    try {
        file = parse_topology(text, "fuzz");
    } catch (const InputError& error) {
        if (printable(error.what()) != error.what()) std::abort();
        return 0;
    }
    const std::vector<std::string> names = unique_names(file);
    for (std::size_t node = 0; node < names.size(); ++node) {
        if (find_node(file, names[node]) != node) std::abort();
    }
    for (const TopologyEdge& edge : file.edges) {
        if (edge.from >= names.size() || edge.to >= names.size() || !(edge.delay_s.value_or(0) >= 0)) std::abort();
    }
    return 0;
}
