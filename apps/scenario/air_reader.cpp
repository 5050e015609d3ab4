#include "apps/scenario/air_reader.hpp"

#include <fmt/format.h>

#include "apps/scenario/network_reader.hpp"
#include "apps/text/text.hpp"
#include "apps/text/units.hpp"
#include "channel/lattice/lattice.hpp"
#include "channel/network/unfolding.hpp"

namespace lrpcsim::app {
namespace {

constexpr double least_snr_db = -50, most_snr_db = 150;

void check_radio_links(const Document& document, const channel::Network& network) {
    std::set<std::pair<std::size_t, std::size_t>> pairs;
    for (const channel::LinkSpec& link : network.links) {
        if (!link.is_radio()) continue;
        const std::string name = in_quotes(network.nodes[link.from].id) + " to " + in_quotes(network.nodes[link.to].id);
        if (!pairs.emplace(link.from, link.to).second)
            blame_link_key(document, "air", "there are two radio links from " + name + "; remove one");
        const double snr_db = link.settings.number("snr_db", network.air.snr_db) +
                              20 * std::log10(std::abs(link.settings.number("gain", 1)));
        if (snr_db >= least_snr_db && snr_db <= most_snr_db) continue;
        blame_link_key(document, link.settings.has("gain") ? "gain" : "snr_db",
                       fmt::format("the SNR from {} is {:.0f} dB with its gain; use {} to {} dB", name, snr_db,
                                   least_snr_db, most_snr_db));
    }
    if (pairs.size() > channel::most_radio_links)
        blame_link_key(document, "air",
                       fmt::format("there are {} radio links, and the limit is {}; use fewer", pairs.size(),
                                   channel::most_radio_links));
    for (const Section& entry : document.links) {
        if (entry.has("rate") && entry.flag("air", document.top.flag("links.air", false)))
            entry.fail("rate", "a radio link has the rate that air.symbol_rate and the ring give; remove this key");
    }
}

}  // namespace

void read_air(const Document& document, channel::Network& network, std::set<std::string>& notes) {
    const Section& top = document.top;
    channel::AirSettings& air = network.air;
    air.symbol_rate = top.quantity("air.symbol_rate", parse_number, air.symbol_rate);
    if (air.symbol_rate < 1 || air.symbol_rate > 1e12)
        top.fail("air.symbol_rate", "give 1 to 1e12 real dimensions a second");
    air.snr_db = top.quantity("air.snr_db", parse_number, air.snr_db);
    if (air.snr_db < least_snr_db || air.snr_db > most_snr_db)
        top.fail("air.snr_db", fmt::format("give {} to {} dB", least_snr_db, most_snr_db));
    air.superpose = top.flag("air.superpose", air.superpose);
    air.fades = top.choice("air.fading", {"none", "rayleigh"}, "none") == "rayleigh";
    air.lattice = top.choice("air.lattice", channel::Lattice::names(), air.lattice);
    check_radio_links(document, network);
    if (!top.under("air").settings.empty() && std::ranges::none_of(network.links, &channel::LinkSpec::is_radio))
        notes.insert("[air] does nothing, as no link has air = true");
    for (const Section& entry : document.nodes) {
        if (entry.flag("superpose", false) && channel::needs_unfolding(network))
            entry.fail("superpose",
                       "this simpler model has one source and no radio links; give the links air = true, and use "
                       "air.superpose");
    }
}

}  // namespace lrpcsim::app
