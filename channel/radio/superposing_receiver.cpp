#include "channel/radio/superposing_receiver.hpp"

namespace lrpcsim::channel {

SuperposingReceiver::SuperposingReceiver(Simulator& simulator, const RadioAccess& access, std::size_t link)
    : network_(simulator.setup().network), port_(simulator.claim(link)) {
    const std::size_t air = network_.links[link].from;
    for (std::size_t input = 0; input < network_.links.size(); ++input) {
        if (network_.links[input].to != air || !simulator.setup().protocol.uses(input)) continue;
        const LinkContext context{network_.links[link].settings, access.shape(),
                                  Rng::derive({access.node_seed(air), input})};
        channels_.try_emplace(input, context, gain_of(network_.links[input].settings));
    }
}

void SuperposingReceiver::run(Time now) {
    const std::optional<Queue::Key> key = port_.free_at() <= now ? port_.peek(now) : std::nullopt;
    if (!key) return;
    Port::Departure departure = port_.take(*key, now);
    std::vector<Matrix> rows(departure.inputs.size());
    std::vector<GaussianChannel::Sender> senders;
    for (std::size_t i = 0; i < rows.size(); ++i) {
        rows[i] = departure.packet->symbols.row(i);
        senders.push_back({&rows[i], gain_of(network_.links[departure.inputs[i].link].settings)});
    }
    GaussianChannel::Heard heard = channels_.at(departure.inputs.front().link).hear(senders);
    departure.packet->symbols = std::move(heard.symbols);
    port_.transmit(std::move(departure), now, heard.damaged ? "gaussian" : "");
}

}  // namespace lrpcsim::channel
