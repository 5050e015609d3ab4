#include "apps/cli/live/live_setup.hpp"

#include <charconv>

#include <fmt/format.h>

#include "apps/cli/shared_options.hpp"
#include "apps/scenario/network_reader.hpp"
#include "apps/text/text.hpp"
#include "apps/text/units.hpp"

namespace lrpcsim::app {
namespace {

constexpr std::uint16_t first_default_port = 21000;
constexpr double default_timeout_s = 10;
// 1500 bytes, less the headers of IPv4 and UDP.
constexpr std::size_t ethernet_udp_bytes = 1472;

Scenario live_scenario(const Arguments& arguments) {
    const Document document = scenario_document(arguments);
    for (const Setting& axis : document.sweep) {
        throw InputError(fmt::format("{0}: sweep.{1}: a live run has one value for each key; add --set {1}=VALUE",
                                     axis.origin, axis.key));
    }
    for (const Section& node : document.nodes) {
        if (node.flag("superpose", false))
            node.fail("superpose", "sockets have no shared air; remove it, or use `lrpcsim run`");
    }
    Scenario scenario = load_scenario(document);
    const channel::Network& network = *scenario.entries.front().network;
    if (!network.turns.empty()) blame_link_key(document, "air", "sockets have no shared air; use `lrpcsim run`");
    if (std::ranges::any_of(network.links, [](const channel::LinkSpec& link) { return link.settings.trace_span > 0; }))
        blame_link_key(document, "trace", "a live run cannot replay a trace; use `lrpcsim run`");
    if (network.has_attackers())
        blame_link_key(document, "attack",
                       "attackers are only simulated; use `lrpcsim run`, or pollute in place of attack");
    if (!network.decoding_relays().empty())
        blame_link_key(document, "decode", "relays decode only in a simulation; use `lrpcsim run`");
    if (network.duration > 0)
        document.top.fail("duration", "a live run sends a file or a number of generations; add --set generations=1000");
    if (std::ranges::any_of(scenario.entries, [](const Entry& entry) { return entry.traffic.rate_bps > 0; }))
        document.top.fail("traffic.rate", "live nodes share no clock by which data could be due; use `lrpcsim run`");
    if (network.folded)
        throw InputError(document.file.string() + ": a live run has one source; keep one, or use `lrpcsim run`");
    return scenario;
}

// A payload is a whole number of stripes, so the advice is one that is not rounded up again.
std::string fragment_warning(const Entry& entry, std::size_t datagram_bytes) {
    if (datagram_bytes <= ethernet_udp_bytes) return {};
    const channel::PacketShape shape = entry.scheme->shape();
    const double stripe_bytes = double(entry.settings.code.m) * shape.ring.element_bits() / 8;
    const double stripes =
        double(entry.settings.interleave) - std::ceil(double(datagram_bytes - ethernet_udp_bytes) / stripe_bytes);
    return fmt::format(
        "{}: datagrams have up to {} bytes, and Ethernet carries {}, so between machines they are fragmented, and lost "
        "with any fragment; {}",
        entry.name, datagram_bytes, ethernet_udp_bytes,
        stripes >= 1 ? fmt::format("code.payload_bytes = {} would fit", std::floor(stripes * stripe_bytes))
                     : "only a smaller code.n and code.m would fit");
}

std::size_t chosen_entry(const Arguments& arguments, const Scenario& scenario) {
    std::vector<std::string> names;
    names.reserve(scenario.entries.size());
    for (const Entry& entry : scenario.entries) names.push_back(entry.name);
    return std::find(names.begin(), names.end(), arguments.choice("scheme", names)) - names.begin();
}

}  // namespace

Options live_options() {
    return {{"scheme", "NAME", "which of the scenario's schemes to use (default: the first)"},
            {"timeout", "TIME", "give up after hearing nothing for this long (default 10s)"},
            {"ack-loss", "CHANCE", "drop this share of the acknowledgements (default: traffic.ack_loss)"}};
}

LiveSetup::LiveSetup(const Arguments& arguments)
    : scenario(live_scenario(arguments)),
      entry_index(chosen_entry(arguments, scenario)),
      session(entry().session(0)),
      timeout(channel::from_seconds(seconds_of(arguments, "timeout", default_timeout_s))),
      ack_loss(arguments.parsed("ack-loss", parse_probability, entry().traffic.ack_loss)) {
    if (!entry().tuned.empty() || entry().tuning)
        scenario.document.top.fail(
            "schemes",
            "a live run cannot tune; find the best settings with `lrpcsim run`, and write them in place of tune");
    try {
        if (const std::string warning = fragment_warning(entry(), channel::Wire(session).largest_bytes());
            !warning.empty())
            scenario.warnings.insert(warning);
    } catch (const ParameterError& error) {
        const Section& top = scenario.document.top;
        top.fail(top.has("code.interleave") ? "code.interleave" : error.parameter(), error.what());
    }
}

bool LiveSetup::takes_part(std::size_t node) const {
    return !session.inputs(node).empty() || !session.outputs(node).empty();
}

std::vector<channel::Address> LiveSetup::addresses() const {
    const std::vector<channel::NodeSpec>& nodes = session.network().nodes;
    std::vector<channel::Address> addresses(nodes.size());
    for (std::size_t i = 0; i < nodes.size(); ++i) {
        if (!takes_part(i)) continue;
        const std::string& text = nodes[i].address;
        addresses[i] = {"127.0.0.1", static_cast<std::uint16_t>(first_default_port + i)};
        if (text.empty()) continue;
        const std::size_t colon = text.rfind(':');
        std::uint16_t port = 0;
        const char* end = text.data() + text.size();
        if (colon == std::string::npos || colon == 0 ||
            std::from_chars(text.data() + colon + 1, end, port).ptr != end || port == 0) {
            const auto entry = std::find_if(scenario.document.nodes.begin(), scenario.document.nodes.end(),
                                            [&](const Section& node) { return node.text("address", "") == text; });
            (entry == scenario.document.nodes.end() ? scenario.document.top : *entry)
                .fail("address",
                      in_quotes(text) + R"( is not an address; write "host:port", such as "127.0.0.1:21000")");
        }
        addresses[i] = {text.substr(0, colon), port};
        std::erase_if(addresses[i].host, [](char c) { return c == '[' || c == ']'; });
    }
    return addresses;
}

}  // namespace lrpcsim::app
