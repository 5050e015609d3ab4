#include "apps/scenario/decoding_relays.hpp"

#include <fmt/format.h>

#include "apps/text/limits.hpp"
#include "apps/text/text.hpp"
#include "channel/network/segments.hpp"

namespace lrpcsim::app {
namespace {

// Empty if nothing in the node itself, or in the kind of network, keeps it from decoding.
std::string obstacle_to_decoding(const channel::Network& network, const channel::NodeSpec& node) {
    if (node.role != channel::Role::relay)
        return in_quotes(node.id) + " is a source or a sink, and only a relay can decode and send on; remove this key";
    if (node.attack != channel::Attack::none) return "a relay that attacks cannot also decode; keep one of the keys";
    if (network.sources().size() > 1) return "relays can decode only in a network with one source; remove this key";
    if (std::ranges::any_of(network.links, &channel::LinkSpec::is_radio))
        return "relays cannot decode in a network with radios, whose airtime is planned as a whole; remove this key";
    return {};
}

}  // namespace

void check_decoding_relays(channel::Network& network, const Document& document, std::set<std::string>& notes) {
    const std::vector<std::size_t> relays = network.decoding_relays();
    for (const std::size_t relay : relays) {
        channel::NodeSpec& node = network.nodes[relay];
        const auto fail = [&](const std::string& message) {
            for (const Section& entry : document.nodes) {
                if (entry.has("decode") && entry.text("id", "") == node.id) entry.fail("decode", message);
            }
            document.top.fail("decode", message);
        };
        if (relays.size() > limits::decoding_relays)
            fail(fmt::format("{} relays decode, and the limit is {}; use fewer", relays.size(),
                             limits::decoding_relays));
        if (const std::string obstacle = obstacle_to_decoding(network, node); !obstacle.empty()) fail(obstacle);
        const channel::SinksBehind behind = channel::sinks_behind(network, relay);
        if (!behind.also_around_it.empty()) {
            fail(fmt::format(
                "the relay {0} does not lie on every path to the sink {1}, so it may get only a part of each "
                "generation, which it cannot decode; remove this key, or the paths to {1} that go around {0}",
                in_quotes(node.id), in_quotes(network.nodes[behind.also_around_it.front()].id)));
        }
        node.decodes = !behind.only_through_it.empty();
        if (!node.decodes) notes.insert("decode does nothing at " + in_quotes(node.id) + ", which leads to no sink");
    }
}

}  // namespace lrpcsim::app
