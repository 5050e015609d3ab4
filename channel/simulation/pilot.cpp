#include "channel/simulation/pilot.hpp"

#include "channel/simulation/simulator.hpp"

namespace lrpcsim::channel {
namespace {

// For each sink. Hopeless generations take the most, and so end the run soonest.
constexpr std::size_t pilot_packets = 1000;
constexpr double clearly_better = 1.03;

struct Landed {};

// Generations a second, from the first that was settled on.
double pilot_rate(const Session& session) {
    std::size_t packets = 0, delivered = 0;
    Time first = never, last = 0;
    const auto on_record = [&](const Record& record) {
        first = std::min(first, record.ruling.packets > 0 ? record.ruling.time : never);
        last = std::max(last, record.ruling.time);
        delivered += record.outcome == Outcome::delivered ? 1 : 0;
        packets += std::max(record.ruling.packets, session.scheme().least_packets() / 2 + 1);
        if (packets > pilot_packets * session.sinks().size()) throw Landed();
    };
    try {
        simulate(session, random_content(session.scheme(), 2 * pilot_packets, session.content_seed()), on_record);
    } catch (const Landed&) {
        // Draining the network would only blur the rate.
    }
    return last > first ? double(delivered) / to_seconds(last - first) : 0;
}

// Sources that are heard together as well as apart surely gain by it. Relays may have to wait for each other.
bool is_in_doubt(const Session& session, const Turn& turn) {
    const Network& network = session.network();
    if (turn.talks.size() == 1 ||
        std::ranges::none_of(turn.talks, [&](std::size_t talk) { return session.plan().links[talk].used; }))
        return false;
    if (std::ranges::any_of(turn.talks, [&](std::size_t talk) { return !network.origin_at(network.links[talk].from); }))
        return true;
    const auto mishaps = [&](std::size_t ear) {
        const Link link = session.make_link(ear);
        return link.loss_share() + (1 - link.loss_share()) * link.damage_share();
    };
    // The lone turns come first.
    const auto alone = [&](const Turn::Voice& voice) {
        return std::size_t(std::ranges::find_if(network.links,
                                                [&](const LinkSpec& link) {
                                                    return link.kind == LinkKind::ear && link.drawn == voice.drawn;
                                                }) -
                           network.links.begin());
    };
    return std::ranges::any_of(turn.listeners, [&](const Turn::Listener& listener) {
        return session.plan().links[listener.ear].used &&
               mishaps(listener.ear) > 1.5 * mishaps(alone(listener.voices[0])) + 0.001;
    });
}

}  // namespace

Tactics best_tactics(const std::function<Session(const Tactics&)>& session_with) {
    Tactics best;
    double best_rate = -1;
    const auto try_out = [&](const Session& session) {
        const double rate = pilot_rate(session);
        if (rate <= clearly_better * best_rate) return;
        best = session.traffic().tactics;
        best_rate = rate;
    };
    for (const bool superposing : {true, false}) {
        const Session session = session_with({superposing, true});
        const bool has_loops = std::ranges::any_of(session.plan().links, &LinkPlan::is_in_a_loop);
        const bool may_take_turns =
            session.network().avoid_bad_links &&
            std::ranges::any_of(session.network().turns, [&](const Turn& turn) { return is_in_doubt(session, turn); });
        if (has_loops || may_take_turns || !superposing) try_out(session);
        if (has_loops) try_out(session_with({superposing, false}));
        if (!may_take_turns) break;
    }
    return best;
}

}  // namespace lrpcsim::channel
