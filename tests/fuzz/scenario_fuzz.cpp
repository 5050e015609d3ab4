// Reads a scenario, its sweep, its schemes and its network, without drawing a code.
#include "apps/scenario/network_reader.hpp"
#include "apps/scenario/scheme_reader.hpp"
#include "apps/scenario/sweep.hpp"
#include "apps/text/input_error.hpp"
#include "apps/text/text.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace lrpcsim::app;
    const std::string_view bytes(reinterpret_cast<const char*>(data), size);
    try {
        Document document = parse_document(decode_text(bytes, "fuzz"), "fuzz");
        // No input may send the fuzzer to the file system.
        document.for_each_file([](Json& name) { name = "/nonexistent"; });
        const Json point = sweep_points(document.sweep).back();
        for (const Setting& axis : document.sweep) document.set(axis.key, {point.at(axis.key), axis.origin, axis.key});
        toml_text(document);
        const auto network = std::make_shared<const lrpcsim::channel::Network>(NetworkReader().read(document));
        SchemeReader().read(document, 1, network);
    } catch (const InputError&) {
        // The one way in which bad input may end.
    }
    return 0;
}
