#include "channel/simulation/simulate.hpp"

#include "channel/attacks/attackers.hpp"
#include "channel/generations/generations.hpp"
#include "channel/generations/handover.hpp"
#include "channel/generations/token_queue.hpp"
#include "channel/observers/scorer.hpp"
#include "channel/radio/media.hpp"
#include "channel/radio/radio_medium.hpp"

namespace lrpcsim::channel {

Tally simulate_observed(const Session& session, const Content& content, EventStream events, Payloads payloads) {
    SimulatedPayloads simulated(session, payloads, events);
    Scorer scorer(session, content, simulated, events);
    std::optional<Attackers> attackers;
    if (session.network().has_attackers()) attackers.emplace(session, events);
    RadioMedium* radio = nullptr;
    const std::size_t long_queue = 2 + session.timetable().most_hops(session.network(), LinkKind::tx_link);
    const auto is_congested = [&] {
        return radio != nullptr && std::ranges::any_of(radio->ports, [&](const Port* port) {
                   return static_cast<const TokenQueue&>(port->queue()).waiting() > long_queue;
               });
    };
    Generations protocol(session, simulated, {content.generations, content.until, 0, is_congested},
                         session.traffic().ack_loss);
    const TokenRadioAccess radio_access(session);
    Simulator simulator({session.network(), protocol, events, content.message, session.ack_seed(),
                         attackers ? &*attackers : nullptr, simulated.ledger()});
    add_media(simulator, radio_access);
    if (!session.network().turns.empty()) {
        auto medium = std::make_unique<RadioMedium>(simulator, radio_access);
        radio = medium.get();
        Time now = 0;
        events.subscribe<Sent>([&, now](const Sent& sent) mutable {
            if (session.network().links[sent.link()].kind == LinkKind::tx_link)
                simulator.send_feedback({session.network().source()}, std::make_unique<Feedback>(SendNotice{}),
                                        now = sent.crossing.start);
        });
        radio->after_slot = [] {};
        simulator.add(std::move(medium));
    }
    simulator.run();
    return scorer.finish();
}

Tally simulate(const Session& session, const Content& content, const OnRecord& on_record, Payloads payloads) {
    EventStream events;
    if (on_record) events.subscribe<Record>(std::cref(on_record));
    return simulate_observed(session, content, std::move(events), payloads);
}

}  // namespace lrpcsim::channel
