#include "channel/simulation/simulate.hpp"

#include "channel/attacks/attackers.hpp"
#include "channel/generations/generations.hpp"
#include "channel/generations/handover.hpp"
#include "channel/observers/scorer.hpp"
#include "channel/radio/media.hpp"

namespace lrpcsim::channel {

Tally simulate_observed(const Session& session, const Content& content, EventStream events, Payloads payloads) {
    SimulatedPayloads simulated(session, payloads, events);
    Scorer scorer(session, content, simulated, events);
    std::optional<Attackers> attackers;
    if (session.network().has_attackers()) attackers.emplace(session, events);
    Generations protocol(session, simulated, {content.generations, content.until}, session.traffic().ack_loss);
    const TokenRadioAccess radio_access(session);
    Simulator simulator({session.whole_network(), protocol, events, content.message, session.ack_seed(),
                         attackers ? &*attackers : nullptr, simulated.ledger()});
    add_media(simulator, radio_access);
    simulator.run();
    return scorer.finish();
}

Tally simulate(const Session& session, const Content& content, const OnRecord& on_record, Payloads payloads) {
    EventStream events;
    if (on_record) events.subscribe<Record>(std::cref(on_record));
    return simulate_observed(session, content, std::move(events), payloads);
}

}  // namespace lrpcsim::channel
