#include "apps/scenario/search/network_choices.hpp"

#include <set>

#include "channel/lattice/lattice.hpp"
#include "channel/network/unfolding.hpp"

namespace lrpcsim::app {
namespace {

// Above this every alphabet is not tried, but one in each 12%, which is a sixth of a bit.
constexpr std::uint64_t every_alphabet_up_to = 32;
constexpr double alphabet_ratio = 1.12;

// The ring of this characteristic that the lattice carries, if there is one.
const Ring* ring_for(const std::string& lattice, std::uint64_t levels) {
    std::uint64_t p = 2;
    while (levels % p != 0) p = p * p > levels ? levels : p + 1;
    unsigned r = 0;
    for (; levels % p == 0; levels /= p) ++r;
    for (unsigned s = 1; s <= 2 && levels == 1; ++s) {
        try {
            return &channel::Lattice(lattice, Ring::get(p, r, s)).ring();
        } catch (const ParameterError&) {
            // It may carry the other degree.
        }
    }
    return nullptr;
}

}  // namespace

bool has_radios(const channel::Network& network) {
    return std::ranges::any_of(network.links, &channel::LinkSpec::is_radio);
}

double most_levels(const channel::Network& network) {
    double snr = 0;
    for (const channel::LinkSpec& link : network.links) {
        if (!link.is_radio()) continue;
        snr = std::max(snr, std::pow(10, link.settings.number("snr_db", network.air.snr_db) / 10) *
                                std::pow(link.settings.number("gain", 1), 2));
    }
    return std::sqrt(1 + snr);
}

std::vector<const Ring*> alphabets_for(const channel::Network& network) {
    std::vector<const Ring*> rings;
    for (std::uint64_t levels = 2; double(levels) <= std::max(4.0, most_levels(network)); ++levels) {
        const Ring* ring = ring_for(network.air.lattice, levels);
        if (ring == nullptr) continue;
        rings.push_back(ring);
        if (levels >= every_alphabet_up_to) levels = std::uint64_t(double(levels) * alphabet_ratio);
    }
    return rings;
}

std::vector<std::pair<std::string, bool>> plan_choices(const channel::SchemeType& type,
                                                       const channel::Network& network) {
    std::map<std::size_t, std::size_t> heard, hearers;  // by radio
    bool has_retries = false;
    std::set<std::array<double, 2>> noise_levels;
    for (const channel::LinkSpec& link : network.links) {
        noise_levels.insert({link.settings.number("symbol_error"), link.settings.number("snr_db")});
        if (!link.is_radio()) continue;
        ++heard[link.to];
        ++hearers[link.from];
        has_retries |= link.settings.number("retries") > 0;
    }
    const auto has_several = [](const auto& counts) {
        return std::ranges::any_of(counts, [](const auto& one) { return one.second > 1; });
    };
    std::vector<std::pair<std::string, bool>> choices;
    if (type.mixes && network.air.superpose && has_several(heard)) choices.emplace_back("traffic.take_turns", true);
    if (has_retries && has_several(hearers)) choices.emplace_back("traffic.repeat_broadcasts", false);
    // On a route of three hops or more, a token may never meet its partners from other sources or radios.
    if (type.mixes && network.nodes.size() > 3 && channel::needs_unfolding(network))
        choices.emplace_back("traffic.follow_trees", true);
    if (!type.code_family.empty() && noise_levels.size() > 1) choices.emplace_back("traffic.use_noisy_links", true);
    return choices;
}

}  // namespace lrpcsim::app
