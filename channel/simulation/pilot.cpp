#include "channel/simulation/pilot.hpp"

#include <set>

#include "channel/simulation/simulate.hpp"

namespace lrpcsim::channel {
namespace {

// A trial run ends after this many packets for each sink. Counting packets, not generations, keeps hopeless runs short.
constexpr std::size_t pilot_packets = 1000;
// A change is adopted only if its trial delivers this many times as much.
constexpr double clearly_better = 1.03;
// A link with no more wrong elements a packet than this gets no trial. Noisier links are tried at up to
// `most_noise_levels` thresholds.
constexpr double negligible_errors = 1e-3;
constexpr std::size_t most_noise_levels = 4;

struct PilotRunEnded {};

// Runs a trial. Returns the generations delivered a second at the mean sink, timed from the first decision.
double pilot_rate(const Session& session) {
    std::size_t packets = 0, delivered = 0;
    Time first = never, last = 0;
    const auto on_record = [&](const Record& record) {
        first = std::min(first, record.decision.packets > 0 ? record.decision.time : never);
        last = std::max(last, record.decision.time);
        delivered += record.outcome == Outcome::delivered ? 1 : 0;
        packets += std::max(record.decision.packets, session.scheme().least_packets() / 2 + 1);
        if (packets > pilot_packets * session.sinks().size()) throw PilotRunEnded();
    };
    try {
        simulate(session, random_content(session.scheme(), 2 * pilot_packets, session.content_seed()), on_record);
    } catch (const PilotRunEnded&) {
        // Draining the network would only blur the rate.
    }
    return last > first ? double(delivered) / double(session.sinks().size()) / to_seconds(last - first) : 0;
}

// Whether superposition in this turn might do harm, and so needs a trial. Sources surely gain if they are heard about
// as well together as apart. Relays may have to wait for each other.
bool is_in_doubt(const Session& session, const Turn& turn) {
    const Network& network = session.network();
    if (turn.tx_links.size() == 1 || std::ranges::none_of(turn.tx_links, [&](std::size_t tx_link) {
            return session.first_plan().links[tx_link].used;
        }))
        return false;
    if (std::ranges::any_of(turn.tx_links,
                            [&](std::size_t tx_link) { return !network.origin_at(network.links[tx_link].from); }))
        return true;
    const auto impairments = [&](std::size_t rx_link) {
        const Link link = session.make_link(rx_link);
        return link.loss_share() + (1 - link.loss_share()) * link.damage_share();
    };
    // The lone turns come first.
    const auto alone = [&](const Turn::Signal& signal) {
        return std::size_t(std::ranges::find_if(network.links,
                                                [&](const LinkSpec& link) {
                                                    return link.kind == LinkKind::rx_link && link.drawn == signal.drawn;
                                                }) -
                           network.links.begin());
    };
    return std::ranges::any_of(turn.listeners, [&](const Turn::Listener& listener) {
        return session.first_plan().links[listener.rx_link].used &&
               impairments(listener.rx_link) > 1.5 * impairments(alone(listener.signals[0])) + 0.001;
    });
}

bool repeats_a_broadcast(const Session& session) {
    return std::ranges::any_of(session.network().turns, [&](const Turn& turn) {
        const auto used = [&](const Turn::Listener& listener) {
            return session.first_plan().links[listener.rx_link].used;
        };
        const auto repeats = [&](const Turn::Listener& listener) {
            return used(listener) && session.make_link(listener.rx_link).repeats();
        };
        return std::ranges::count_if(turn.listeners, used) > 1 && std::ranges::any_of(turn.listeners, repeats);
    });
}

// The values of Link::scattered_errors() on the links that a code's plan leaves out, in rising order. The goodput
// estimate judges such errors only by their rank, so it may have left these links out wrongly.
std::vector<double> scattered_errors_shunned(const Session& session) {
    std::set<double> errors;
    for (std::size_t i = 0; i < session.first_plan().links.size() && session.scheme().code(); ++i) {
        if (!session.first_plan().links[i].used) errors.insert(session.make_link(i).scattered_errors());
    }
    return {errors.upper_bound(negligible_errors), errors.end()};
}

class Pilot {
  public:
    explicit Pilot(const SessionWith& session_with) : session_with_(session_with), best_(session_with({})) {}

    std::vector<Trial> run() {
        if (!best_.network().avoid_bad_links) return {};
        if (std::ranges::any_of(best_.network().turns, [&](const Turn& turn) { return is_in_doubt(best_, turn); }))
            try_out(session_with_({.superposes = false}), Trial::Change::take_turns);
        if (repeats_a_broadcast(best_)) {
            PlanOptions other = plan_options();
            other.repeats_broadcasts = false;
            try_out(session_with_(other), Trial::Change::broadcast_once);
        }
        // On a long route the partners of a token may never meet it, and then the routes of plain packets suit it
        // better.
        const auto is_long = [&](LinkKind kind) { return best_.timetable().most_hops(best_.network(), kind) > 2; };
        if (best_.first_plan().mixes &&
            (is_long(LinkKind::tx_link) || (best_.network().source_count() > 1 && is_long(LinkKind::wire)))) {
            PlanOptions other = plan_options();
            other.follows_trees = true;
            try_out(session_with_(other), Trial::Change::follow_trees);
        }
        try_noisy_links();
        return trials_;
    }

  private:
    const PlanOptions& plan_options() const { return best_.traffic().plan_options; }

    bool has_other_links(const Session& session) const {
        return !std::ranges::equal(session.first_plan().links, best_.first_plan().links, {}, &LinkPlan::used,
                                   &LinkPlan::used);
    }

    bool try_out(const Session& session, Trial::Change change) {
        if (trials_.empty()) best_rate_ = pilot_rate(best_);
        const double rate = pilot_rate(session);
        const bool is_adopted = rate > clearly_better * best_rate_;
        trials_.push_back(
            {change, session.traffic().plan_options, session.shared_timetable(), best_rate_, rate, is_adopted});
        if (is_adopted) std::tie(best_, best_rate_) = std::pair(session, rate);
        return is_adopted;
    }

    void try_noisy_links() {
        const std::vector<double> errors = scattered_errors_shunned(best_);
        const std::size_t steps = std::min(errors.size(), most_noise_levels);
        for (std::size_t step = 1; step <= steps; ++step) {
            PlanOptions other = plan_options();
            other.errors_borne = errors[step * errors.size() / steps - 1];
            const Session session = session_with_(other);
            if (has_other_links(session) && !try_out(session, Trial::Change::use_noisy_links)) return;
        }
    }

    const SessionWith& session_with_;
    Session best_;
    double best_rate_ = 0;
    std::vector<Trial> trials_;
};

}  // namespace

bool needs_a_pilot(const Session& session) {
    return session.network().folded || !scattered_errors_shunned(session).empty();
}

std::vector<Trial> try_plan_options(const SessionWith& session_with) {
    return Pilot(session_with).run();
}

}  // namespace lrpcsim::channel
