#include "channel/planning/bounds.hpp"

#include <algorithm>
#include <map>

#include "channel/links/lattice.hpp"
#include "channel/network/graph.hpp"
#include "channel/planning/sharing.hpp"

namespace lrpcsim::channel {
namespace {

// Up to this many transmitters, the bound enumerates all their subsets. Beyond it, the bound uses a relaxation.
constexpr std::size_t most_transmitters_enumerated = 7;

std::vector<double> raw_rates(const Network& network) {
    std::vector<double> rates(network.links.size());
    std::ranges::transform(network.links, rates.begin(), &LinkSpec::rate_bps);
    return rates;
}

// Converts the linear program's rate for each source into the rate of new data at the mean sink. The result is rounded
// to six digits, the solver's accuracy.
double mean_sink_bps(const Network& network, const Sharing& sharing) {
    const double exact =
        sharing.most_bps * double(network.origins.size()) * network.wanted_shares() / double(network.sinks().size());
    const double digit = exact > 0 ? std::pow(10, std::floor(std::log10(exact) + 1e-6) - 5) : 1;
    return std::round(exact / digit) * digit;
}

// The cut-set bound of half-duplex radios, over every schedule and not only the turns that the simulator knows. In a
// slot a transmitter sends one packet's worth, and a radio that is silent hears at most one packet's worth.
class AnySchedule {
  public:
    // `bps` and `heard` are by link: its capacity, and the share of packets that it does not surely lose.
    AnySchedule(const Network& network, const std::vector<double>& bps, const std::vector<double>& heard, bool is_noisy)
        : graph_{.nodes = network.nodes, .origins = network.origins}, air_(network.air), is_noisy_(is_noisy) {
        for (std::size_t i = 0; i < bps.size(); ++i) {
            if (!network.links[i].is_in_a_turn()) add_link(network.links[i], bps[i]);
        }
        for (const Turn& turn : network.turns) {
            for (std::size_t i = 0; i < turn.listeners.size() && turn.tx_links.size() == 1; ++i) {
                const std::size_t rx_link = turn.listeners[i].rx_link;
                const double gain = turn.listeners[i].signals[0].gain;
                alphabet_bps_ = network.links[rx_link].rate_bps;
                hearers_[network.links[turn.tx_links[0]].from][network.links[rx_link].to] = {
                    bps[rx_link], heard[rx_link], gain * gain};
            }
        }
        hearers_.size() <= most_transmitters_enumerated ? add_every_set() : add_each_radio();
    }

    Sharing solve() const { return share_out(graph_, capacities_); }

  private:
    struct RadioLinkQuality {
        double bps, heard, snr;
    };
    struct Inlet {
        std::size_t junction = 0, signals = 0;
        double all_heard = 1, best_heard = 0, snr = 0;
    };
    using Inlets = std::map<std::size_t, Inlet>;  // by listener

    void add_link(const LinkSpec& link, double bps) {
        graph_.links.push_back(link);
        capacities_.bps.push_back(bps);
    }
    std::size_t add_junction() {
        graph_.nodes.push_back({"", Role::junction});
        return graph_.nodes.size() - 1;
    }
    // Turns of one group share one unit of time.
    std::size_t add_turn(std::size_t group) {
        graph_.turns.emplace_back();
        capacities_.time_groups.push_back(group);
        return graph_.turns.size() - 1;
    }

    void add_transmitter(std::size_t transmitter, std::size_t turn, Inlets& inlets) {
        const std::size_t outlet = add_junction();
        double missed = 1;
        for (const auto& [listener, radio_reception] : hearers_[transmitter]) {
            Inlet& inlet = inlets[listener];
            inlet = {inlet.signals == 0 ? add_junction() : inlet.junction, inlet.signals + 1,
                     inlet.all_heard * radio_reception.heard, std::max(inlet.best_heard, radio_reception.heard),
                     inlet.snr + radio_reception.snr};
            add_link({outlet, inlet.junction, 0, 0, {}, LinkKind::air_link, 0, turn}, radio_reception.bps);
            missed *= 1 - radio_reception.heard;
        }
        add_link({transmitter, outlet, 0, 0, {}, LinkKind::tx_link, 0, turn}, alphabet_bps_ * (1 - missed));
    }

    void add_listener(std::size_t listener, std::size_t turn, const Inlet& inlet, double heard) {
        const double shannon_bps = is_noisy_ ? air_.symbol_rate * std::log2(1 + inlet.snr) / 2 : HUGE_VAL;
        add_link({inlet.junction, listener, 0, 0, {}, LinkKind::rx_link, 0, turn},
                 heard * std::min(alphabet_bps_, shannon_bps));
    }

    void add_every_set() {
        for (unsigned set = 1; set < 1U << hearers_.size(); ++set) {
            const std::size_t turn = add_turn(0);
            Inlets inlets;
            std::vector<std::size_t> transmitters;
            for (unsigned bit = 1; const auto& entry : hearers_) {
                if ((set & std::exchange(bit, 2 * bit)) != 0)
                    add_transmitter(transmitters.emplace_back(entry.first), turn, inlets);
            }
            for (const auto& [listener, inlet] : inlets) {
                if (std::ranges::count(transmitters, listener) == 0 && (air_.superpose || inlet.signals == 1))
                    add_listener(listener, turn, inlet, inlet.all_heard);
            }
        }
    }

    // A relaxation: each radio divides its own time between sending and listening, and none disturbs another.
    void add_each_radio() {
        Inlets inlets;
        std::map<std::size_t, std::size_t> groups;
        const auto turn_of = [&](std::size_t radio) {
            return add_turn(groups.emplace(radio, groups.size()).first->second);
        };
        for (const auto& entry : hearers_) add_transmitter(entry.first, turn_of(entry.first), inlets);
        for (const auto& [listener, inlet] : inlets) add_listener(listener, turn_of(listener), inlet, inlet.best_heard);
    }

    Network graph_;
    Capacities capacities_;
    AirSettings air_;
    bool is_noisy_;
    double alphabet_bps_ = 0;
    std::map<std::size_t, std::map<std::size_t, RadioLinkQuality>> hearers_;  // by transmitter and listener
};

bool is_from_an_attacker(const Network& network, std::size_t link) {
    const LinkSpec& spec = network.links[link];
    const std::size_t sender = spec.kind == LinkKind::rx_link ? network.as_drawn().links[spec.drawn].from : spec.from;
    return network.nodes[sender].attack != Attack::none;
}

double cut_set_bound(const Network& network, const std::vector<Link>& links, bool trusts_attackers,
                     const std::optional<GenerationSize>& generation = {}) {
    std::vector<double> capacities, heard;
    for (const Link& link : links) {
        capacities.push_back(
            trusts_attackers || !is_from_an_attacker(network, heard.size()) ? link.capacity_bps(generation) : 0);
        heard.push_back(1 - link.certain_loss());
    }
    if (!network.folded) return min_cut_bps(network, capacities);
    return mean_sink_bps(network, AnySchedule(network, capacities, heard, true).solve());
}

}  // namespace

double raw_cut_bps(const Network& network) {
    if (!network.folded) return min_cut_bps(network);
    const std::vector<double> all(network.links.size(), 1);
    return mean_sink_bps(network, AnySchedule(network, raw_rates(network), all, false).solve());
}

double bound_bps(const Network& network, const std::vector<Link>& links,
                 const std::optional<GenerationSize>& generation) {
    return cut_set_bound(network, links, true, generation);
}

double unequal_sources_bps(const Network& network, double each_bps, const std::vector<Link>& links,
                           const std::optional<GenerationSize>& generation) {
    std::vector<double> bps = raw_rates(network);
    std::ranges::transform(links, bps.begin(), [&](const Link& link) { return link.capacity_bps(generation); });
    std::fill_n(bps.begin(), network.origins.size(), each_bps);
    const auto is_a_source = [&](std::size_t sink) { return network.origin_at(sink).has_value(); };
    return min_cut_bps(network, bps) - (std::ranges::all_of(network.sinks(), is_a_source) ? each_bps : 0);
}

double honest_bound_bps(const Network& network, const std::vector<Link>& links) {
    return cut_set_bound(network, links, false);
}

double attackers_share(const Network& network) {
    std::vector<double> rates = raw_rates(network);
    for (std::size_t i = 0; i < rates.size(); ++i) rates[i] = is_from_an_attacker(network, i) ? 0 : rates[i];
    const std::vector<double> all(rates.size(), 1);
    const double honest = network.folded ? mean_sink_bps(network, AnySchedule(network, rates, all, false).solve())
                                         : min_cut_bps(network, rates);
    return std::max(0.0, 1 - honest / raw_cut_bps(network));
}

// A turn goes at the highest rate of its listeners.
std::optional<double> computation_bps(const Network& network, const PacketShape& shape) {
    if (network.turns.empty()) return {};
    Capacities capacities{raw_rates(network)};
    std::vector<double> turn_bps(network.turns.size());
    for (std::size_t i = 0; i < network.links.size(); ++i) {
        const LinkSpec& link = network.links[i];
        if (link.kind != LinkKind::rx_link) continue;
        capacities.bps[i] = network.air.symbol_rate * computation_rate({link.settings, shape, 0, &network.air});
        turn_bps[link.turn] = std::max(turn_bps[link.turn], capacities.bps[i]);
    }
    capacities.fill_in_turns(network, turn_bps, std::vector<double>(network.links.size(), 1));
    Sharing sharing = share_out(network, capacities);
    sharing.most_bps = sharing.status == SolverStatus::optimal ? sharing.most_bps : sharing.each_bps;
    return mean_sink_bps(network, sharing);
}

}  // namespace lrpcsim::channel
