#include <map>

#include "channel/network/graph.hpp"
#include "channel/planning/invariants.hpp"
#include "channel/planning/plan.hpp"
#include "lrpcsim/detail/stop.hpp"

namespace lrpcsim::channel {
namespace {

// Every link is planned for as if it kept at least this share of its packets, so that a dead one gives finite figures.
constexpr double least_kept = 0.02;
// Repair packets delay the end of a round, so a plan uses them only if they raise the delivered rate by this factor.
constexpr double worth_repairing = 1.002;
// A pace of the source so high that no link has room for a repair packet.
constexpr double without_repairs = 1e12;

// The mean number of a batch's packets that stay lost after a whole number of repair packets: E[(L − repairs)+], where
// L is binomial over all that was sent.
double unrepaired(double batch, double repairs, double kept) {
    const double sent = batch + repairs;
    double lost = sent * (1 - kept) - repairs, log_chance = sent * std::log(kept);
    for (int j = 0; j < int(repairs); ++j) {
        lost += (repairs - j) * std::exp(log_chance);
        log_chance += std::log((sent - j) / (j + 1) * (1 - kept) / kept);
    }
    return lost;
}

// The share of a batch's tokens that cross a link. Larger batches than 256 differ little from that size. Where losses
// come in bursts, repair packets do little until they outlast one.
double crossing_share(double batch, double repairs_per_token, double kept, double burst) {
    if (kept == 1 || repairs_per_token == 0) return kept;
    batch = std::clamp(std::round(batch), 1.0, 256.0);
    const double repairs = batch * repairs_per_token, whole = std::floor(repairs);
    const double lost = std::lerp(unrepaired(batch, whole, kept), unrepaired(batch, whole + 1, kept), repairs - whole);
    return std::lerp(kept, 1 - lost / batch, burst > 1 ? repairs / (repairs + burst) : 1);
}

// Works out what each link carries and passes on, for a given pace of the source.
class Loading {
  public:
    Loading(Plan& plan, const PlanningProblem& problem, const Tolerance& tolerance)
        : plan_(plan), problem_(problem), network_(problem.network), needed_(double(tolerance.packets)) {
        plan.links.resize(network_.links.size());
        double busy = 0;
        for (const Slot& slot : plan.slots) busy += slot.share;
        for (const Slot& slot : plan.slots) {
            for (const std::size_t turn : slot.turns) turn_shares_[turn] += slot.share / busy;
        }
        std::map<std::pair<std::size_t, std::size_t>, std::size_t> known;
        std::map<std::pair<std::size_t, std::size_t>, std::map<std::size_t, double>> listeners;
        for (const Route& route : plan.routes) {
            std::vector<std::size_t>& own = flows_of_.emplace_back();
            for (const Route::Hop& hop : route.hops) {
                const LinkSpec& link = network_.links[hop.link];
                const std::size_t owner = plan.mixes ? route.sink : route.tree;
                const auto [place, is_new] = known.try_emplace({hop.link, owner}, flows_.size());
                if (is_new)
                    flows_.push_back({hop.link, tolerance.kept_share(problem.links[hop.link]),
                                      problem.links[hop.link].bursts().length});
                own.push_back(place->second);
                plan.links[hop.link].used = true;
                plan.links[hop.link].sinks += is_new ? 1 : 0;
                plan.links[hop.link].usable_bps = problem.links[hop.link].usable_bps();
                // A repair packet is sent by a relay: the source sends more tokens, which is never worse.
                const bool is_relayed = own.size() > (network_.folded && problem.feedback ? 2U : 1U);
                plan.links[hop.link].repairs |= plan.mixes && is_relayed && network_.nodes[link.from].role != Role::air;
                if (link.kind == LinkKind::rx_link)
                    listeners[{own.end()[-3], link.turn}][hop.link] = flows_[own.back()].kept;
            }
        }
        for (const auto& [tx_link, rx_links] : listeners) count_listeners(flows_[tx_link.first], rx_links);
        for (Flow& flow : flows_) {
            const LinkKind kind = network_.links[flow.link].kind;
            if (kind == LinkKind::rx_link && plan.mixes) flow.kept = 1;
            flow.kept = std::max(flow.kept, least_kept);
            least_kept_ = std::min(least_kept_, flow.kept);
        }
        for (std::size_t i = 0; i < plan.routes.size(); ++i) {
            const Flow& first = flows_[flows_of_[i][network_.folded && problem.feedback ? 1 : 0]];
            rates_.push_back(plan.routes[i].rate_bps / (plan.mixes ? first.kept : 1));
        }
    }

    // A slower source leaves full links room for repair packets, and a faster one leaves them none.
    void choose_pace() {
        if (!problem_.feedback || !plan_.mixes || least_kept_ == 1) return load_at(1);
        load_at(without_repairs);
        double best_pace = without_repairs, best_bps = plan_.delivered_bps * worth_repairing;
        for (double pace = 1 / least_kept_; pace > 0.5; pace *= pace > 1.25 ? 0.8 : 0.975) {
            load_at(pace);
            if (plan_.delivered_bps > best_bps * (1 + 1e-4))
                std::tie(best_pace, best_bps) = {pace, plan_.delivered_bps};
        }
        load_at(best_pace);
    }

  private:
    // The tokens of one sink on one link; or the packets of one tree there.
    struct Flow {
        std::size_t link;
        double kept;
        double burst;  // the mean length of a run of bad luck, in packets
        double bps = 0;
    };

    // Charges the losses of a whole radio hop to its transmit link. Any listener on a route of the sink may take a
    // mixed packet's token, so a lone transmitter's packet is lost only if all miss it. Superposed packets get the
    // listeners' mean.
    void count_listeners(Flow& tx_link, const std::map<std::size_t, double>& kept_by_rx_link) {
        double missed = 1, sum = 0, &usable_bps = plan_.links[tx_link.link].usable_bps;
        for (const auto& [rx_link, kept] : kept_by_rx_link) {
            missed *= 1 - kept;
            sum += kept;
            usable_bps = std::min(usable_bps, problem_.links[rx_link].usable_bps());
        }
        const bool is_lone = network_.turns[network_.links[tx_link.link].turn].tx_links.size() == 1;
        if (plan_.mixes) tx_link.kept *= is_lone ? 1 - missed : sum / double(kept_by_rx_link.size());
    }

    double capacity_bps(std::size_t link) const {
        const LinkSpec& spec = network_.links[link];
        return plan_.links[link].usable_bps * (spec.is_in_a_turn() ? std::max(1e-9, turn_shares_[spec.turn]) : 1);
    }

    // The repair packets for each token of a flow. Without feedback, repairs offset the mean loss whatever the rates
    // are. With feedback they fill the link's spare time, up to three standard deviations above the mean loss.
    double repairs_on(const Flow& flow, double link_bps, double batch) const {
        if (!plan_.links[flow.link].repairs) return 0;
        const double loss = 1 - flow.kept;
        if (!problem_.feedback) return loss / flow.kept;
        const double useful = (loss + 3 * std::sqrt(loss / std::max(1.0, batch))) / flow.kept;
        const double repairs = std::min(useful, capacity_bps(flow.link) / link_bps - 1);
        return repairs > 1e-3 ? repairs : 0;
    }

    // Each pass takes the flows of the one before, since routes may feed each other in a cycle.
    void load_at(double pace) {
        detail::throw_if_stopped();
        for (Flow& flow : flows_) flow.bps = 0;
        plan_.delivered_bps = 0;
        for (int pass = 0; pass < (least_kept_ < 1 && plan_.mixes ? 4 : 1); ++pass) follow_routes(pace);
        scale_to_fill();
    }

    void follow_routes(double pace) {
        std::vector<double> link_bps(plan_.links.size()), sending(flows_.size()), arriving(flows_.size());
        for (const Flow& flow : flows_) link_bps[flow.link] = std::max(link_bps[flow.link], flow.bps);
        std::map<std::pair<std::size_t, std::size_t>, double> delivered;
        // The tokens of one generation for each bit a second.
        const double per_bps = plan_.delivered_bps == 0 ? 0
                               : problem_.feedback      ? needed_ / plan_.delivered_bps
                                                        : problem_.budget_under(plan_) / plan_.source_bps;
        for (std::size_t i = 0; i < rates_.size(); ++i) {
            Route& route = plan_.routes[i];
            route.rate_bps = pace * rates_[i];
            route.survival = 1;
            for (std::size_t hop = 0; hop < route.hops.size(); ++hop) {
                const std::size_t index = flows_of_[i][hop];
                const Flow& flow = flows_[index];
                const double repairs =
                    per_bps > 0 ? repairs_on(flow, link_bps[flow.link], link_bps[flow.link] * per_bps) : 0;
                // Without feedback a link sends as many packets however few tokens have come through the relays.
                const bool is_fixed = !problem_.feedback && plan_.mixes && hop > 0;
                const double tokens = is_fixed ? flows_[flows_of_[i][0]].kept : route.survival;
                route.hops[hop] = {flow.link, tokens * (1 + repairs), repairs};
                // A tree's packet crosses a link once, for all the sinks behind it.
                arriving[index] = (plan_.mixes ? arriving[index] : 0) + route.rate_bps * tokens;
                sending[index] = (plan_.mixes ? sending[index] : 0) + route.rate_bps * route.hops[hop].packets;
                const double share = route.survival / tokens;
                route.survival *=
                    crossing_share(flow.bps * per_bps * share, (1 + repairs) / share - 1, flow.kept, flow.burst);
                route.survival = std::max(route.survival, 1e-6);
            }
            delivered[{route.sink, route.source}] += route.rate_bps * route.survival;
        }
        for (LinkPlan& link : plan_.links) link.rate_bps = 0;
        for (std::size_t i = 0; i < flows_.size(); ++i) {
            double& bps = plan_.links[flows_[i].link].rate_bps;
            bps = plan_.mixes ? std::max(bps, sending[i]) : bps + sending[i];
            flows_[i].bps = arriving[i];
        }
        const auto worst = std::ranges::min_element(delivered, {}, [](const auto& one) { return one.second; });
        plan_.delivered_bps = worst->second * double(network_.source_count());
        count_source_packets();
    }

    void count_source_packets() {
        std::map<std::size_t, double> sent, kept, by_sink;  // by first link, or by tree
        for (std::size_t i = 0; i < rates_.size(); ++i) {
            const Route& route = plan_.routes[i];
            const std::size_t first = route.hops[0].link, part = plan_.mixes ? first : route.tree;
            sent[part] = plan_.mixes ? plan_.links[first].rate_bps : route.rate_bps;
            kept[part] = flows_[flows_of_[i][0]].kept;
            by_sink[route.sink] += route.rate_bps * kept[part];
        }
        double arriving = plan_.source_bps = 0;
        for (const auto& [part, bps] : sent) {
            plan_.source_bps += bps;
            arriving += bps * kept[part];
        }
        plan_.source_split = plan_.mixes && !network_.folded ? arriving / by_sink.begin()->second : 1;
    }

    // The radios' time is shared out again, so that every slot has what its busiest turn needs.
    void scale_to_fill() {
        double fullest = 0, air = 0;
        std::map<std::size_t, double> turn_loads;
        for (const Flow& flow : flows_) {
            const LinkSpec& link = network_.links[flow.link];
            const double load = plan_.links[flow.link].rate_bps / capacity_bps(flow.link);
            if (link.kind == LinkKind::wire) fullest = std::max(fullest, load);
            if (link.kind == LinkKind::tx_link) turn_loads[link.turn] = std::max(turn_loads[link.turn], load);
        }
        double busy = 0;
        for (const Slot& slot : slots_) busy += slot.share;
        for (std::size_t i = 0; i < slots_.size(); ++i) {
            double load = 0;
            for (const std::size_t turn : slots_[i].turns) load = std::max(load, turn_loads[turn]);
            air += plan_.slots[i].share = slots_[i].share / busy * load;
        }
        const double scale = 1 / std::max(fullest, air);
        for (Slot& slot : plan_.slots) slot.share *= scale;
        for (Route& route : plan_.routes) route.rate_bps *= scale;
        for (LinkPlan& link : plan_.links) link.rate_bps *= scale;
        plan_.source_bps *= scale;
        plan_.delivered_bps *= scale;
    }

    Plan& plan_;
    const PlanningProblem& problem_;
    const Network& network_;
    double needed_;
    std::vector<Slot> slots_ = plan_.slots;  // as they were given
    std::vector<double> turn_shares_ = std::vector<double>(network_.turns.size());
    std::vector<Flow> flows_;
    std::vector<std::vector<std::size_t>> flows_of_;  // by route and hop
    std::vector<double> rates_;                       // by route, at the pace 1
    double least_kept_ = 1;
};

// A token may queue at a link for its partners on slower routes. Where routes form a cycle, such waits have no end
// that a plan could know, so they are followed through three merges.
Time round_trip_of(const Plan& plan, const PlanningProblem& problem) {
    const std::vector<Time> back = ack_delays(problem.network);
    std::vector<Time> departures(plan.links.size());
    Time longest = 0;
    for (int pass = 0; pass < (plan.mixes ? 3 : 1); ++pass) {
        for (const Route& route : plan.routes) {
            Time time = 0;
            for (const Route::Hop& hop : route.hops) {
                if (plan.mixes && plan.links[hop.link].sinks > 1)
                    time = departures[hop.link] = std::max(departures[hop.link], time);
                // On the air a packet waits for its turn.
                if (problem.network.links[hop.link].kind == LinkKind::tx_link)
                    time += from_seconds(problem.packet_bits / plan.links[hop.link].rate_bps);
                time = std::min(longest_run, time + problem.links[hop.link].longest_latency());
            }
            longest = std::max(longest, std::min(longest_run, time + back[route.sink]));
        }
    }
    return longest;
}

}  // namespace

std::vector<Time> ack_delays(const Network& network) {
    const std::vector<std::size_t> sinks = network.sinks();
    std::vector<Time> longest(sinks.size());
    for (std::size_t source = 0; source < network.source_count(); ++source) {
        Weights delays;
        for (const LinkSpec& link : network.links)
            delays.push_back(link.kind == LinkKind::supply && delays.size() != source ? -1 : link.delay);
        const Weights paths = distances(network, delays);
        for (std::size_t i = 0; i < sinks.size(); ++i)
            longest[i] = std::max(longest[i], std::min(longest_run, paths[sinks[i]]));
    }
    return longest;
}

Plan complete(Plan plan, const PlanningProblem& problem, const Tolerance& tolerance) {
    Loading(plan, problem, tolerance).choose_pace();
    for (std::size_t i = 0; i < plan.links.size(); ++i) {
        plan.links[i].repairs = false;
        plan.links[i].least_rate = problem.links[i].least_rate();
        plan.links[i].peak_rate = problem.links[i].peak_rate();
        plan.links[i].burst = problem.links[i].bursts().length;
    }
    std::map<std::pair<std::size_t, std::size_t>, double> issued_bps;
    for (const Route& route : plan.routes) issued_bps[{route.sink, route.source}] += route.rate_bps;
    for (Route& route : plan.routes) {
        route.share = route.rate_bps / issued_bps[{route.sink, route.source}];
        for (const Route::Hop& hop : route.hops) plan.links[hop.link].repairs |= hop.repairs > 0;
    }
    const double packets = problem.feedback ? std::min(problem.budget_under(plan),
                                                       double(tolerance.packets) * plan.source_bps / plan.delivered_bps)
                                            : problem.budget_under(plan);
    plan.generation_time = std::max<Time>(1, from_seconds(packets * problem.packet_bits / plan.source_bps));
    plan.round_trip = round_trip_of(plan, problem);
    check_invariants(plan, problem.network);
    return plan;
}

}  // namespace lrpcsim::channel
