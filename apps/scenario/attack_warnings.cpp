#include "apps/scenario/attack_warnings.hpp"

#include <fmt/format.h>

namespace lrpcsim::app {
namespace {

// The largest share of a sink's packets that the plan sends through attackers.
double planned_attack_share(const channel::Session& session) {
    const channel::Network& network = session.network();
    const auto attacks = [&](const channel::Route::Hop& hop) {
        return network.nodes[network.links[hop.link].from].attack != channel::Attack::none;
    };
    double most = 0;
    for (const auto& next : session.next_segments()) most = std::max(most, planned_attack_share(*next));
    for (const channel::Plan& plan : session.timetable().plans()) {
        std::map<std::size_t, std::pair<double, double>> arriving;  // by sink: in all, and from attackers
        for (const channel::Route& route : plan.routes) {
            arriving[route.sink].first += route.rate_bps * route.survival;
            if (std::ranges::any_of(route.hops, attacks))
                arriving[route.sink].second += route.rate_bps * route.survival;
        }
        for (const auto& [sink, bps] : arriving) most = std::max(most, bps.second / bps.first);
    }
    return most;
}

bool damages_at_random(const channel::Session& session) {
    for (std::size_t i = 0; i < session.network().links.size(); ++i) {
        if (session.make_link(i).damage_share() > 0 || session.network().links[i].settings.has("model")) return true;
    }
    return false;
}

// Whether every generation gives each path exactly its share of the packets on which the sink decides. That needs a
// sink that decides once, and paths that lose nothing and are so alike that the source takes them in turn.
bool shares_are_exact(const Entry& entry, const channel::Session& session) {
    const std::vector<channel::Route>& routes = session.first_plan().routes;
    if (session.sinks_are_eager() || !session.next_segments().empty() || session.sinks().size() > 1 ||
        session.network().folded || entry.scales.first_change != channel::never ||
        entry.traffic.packets % routes.size() != 0)
        return false;
    const std::vector<channel::LinkSpec>& links = session.network().links;
    std::set<std::size_t> taken;
    return std::ranges::all_of(routes, [&](const channel::Route& route) {
        return route.hops.size() == routes[0].hops.size() &&
               std::ranges::all_of(route.hops, [&](const channel::Route::Hop& hop) {
                   return taken.insert(hop.link).second && session.make_link(hop.link).try_loss() == 0 &&
                          !links[hop.link].settings.has("queue") &&
                          links[hop.link].rate_bps == links[routes[0].hops[0].link].rate_bps;
               });
    });
}

// Empty if it is a proof.
std::string why_guard_is_no_proof(const Entry& entry, const channel::Session& session) {
    const double guard = entry.settings.decoder.guard, share = planned_attack_share(session);
    constexpr const char* remedy = R"(so wrong data may be accepted; set code.guard = "auto")";
    if (!entry.scheme->counts_suspects() && share > guard + 1e-6) {
        return fmt::format("the plan sends {:.0f}% of a sink's packets through attackers, and the guard is {:.0f}%, {}",
                           100 * share, 100 * guard, remedy);
    }
    if (!entry.scheme->counts_suspects() && share > 0 && !shares_are_exact(entry, session)) {
        return fmt::format(
            "a guard of {:.0f}% is no proof, as attackers have their {:.0f}% of a sink's packets only on "
            "average, {}",
            100 * guard, 100 * share, remedy);
    }
    if (entry.network->has_attackers() && damages_at_random(session)) {
        return "the guard is no proof, as links or faulty nodes add errors that it does not count, so wrong data may "
               "be accepted; remove them, or set detect = 1 on the links";
    }
    return {};
}

void warn_if_outvoted(Entry& entry, const channel::Session& session) {
    const channel::Plan& plan = session.first_plan();
    const double share = session.suspects(plan).planned_share(session.network(), plan);
    const LinearCode& code = *entry.scheme->code();
    // Each false packet costs two checks, and the attackers may aim at one source's block alone.
    const std::size_t checks = (code.n() - code.k()) / code.blocks();
    if (const double needed = 2 * share * double(code.n()); share < 0.5 - 1e-6 && needed > double(checks) + 1e-6) {
        entry.warnings.insert(
            fmt::format("{}: outvoting the suspects' {:.0f}% of the packets takes {:.3g} checks, and {} has {}, so the "
                        "sink may accept little or nothing; lower code.k for this code.n{}",
                        entry.name, 100 * share, needed, code.blocks() > 1 ? "each source's block" : "the code", checks,
                        code.blocks() > 1 ? ", add separate paths, or use tagged" : ""));
    }
    if (share < 0.5 - 1e-6) return;
    entry.warnings.insert(
        fmt::format("{}: this network allows no proof, as relays that may lie can reach {:.0f}% of a sink's packets, "
                    "and no code can outvote half; the sink will accept little or nothing, so add separate paths, "
                    "or use tagged",
                    entry.name, 100 * share));
}

}  // namespace

void warn_of_attacks(Entry& entry, const channel::Session& session) {
    if (!entry.scheme->code() || (entry.settings.decoder.guard == 0 && !entry.network->has_attackers())) return;
    for (const channel::Session* segment : session.segments()) {
        if (entry.scheme->counts_suspects()) warn_if_outvoted(entry, *segment);
    }
    if (channel::scheme_type(entry.kind).code_family == "lrpc") {
        entry.warnings.insert(
            entry.name +
            (entry.settings.secret_code
                 ? ": nothing is promised against an attacker; a secret LRPC code is safe only while errors look "
                   "random, and an attacker who hears more than k packets of a generation can learn the code"
                 : ": nothing is promised against an attacker, with a guard or without; an LRPC code has codewords of "
                   "low rank, with which one who knows it may get wrong data accepted, and two errors can stop its "
                   "decoders"));
    } else if (const std::string why = why_guard_is_no_proof(entry, session); !why.empty()) {
        entry.warnings.insert(entry.name + ": " + why);
    } else {
        // With no guard, a plan that happens to pass the attackers by proves nothing.
        entry.guard_is_proof = entry.scheme->counts_suspects() || planned_attack_share(session) > 0;
    }
}

}  // namespace lrpcsim::app
