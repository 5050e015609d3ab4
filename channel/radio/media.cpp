#include "channel/radio/media.hpp"

#include "channel/radio/radio_medium.hpp"
#include "channel/radio/superposing_receiver.hpp"

namespace lrpcsim::channel {

void add_media(Simulator& simulator, const RadioAccess& access) {
    const Network& network = simulator.setup().network;
    if (!network.turns.empty()) simulator.add(std::make_unique<RadioMedium>(simulator, access));
    for (std::size_t link = 0; link < network.links.size(); ++link) {
        if (network.nodes[network.links[link].from].role == Role::air && simulator.setup().protocol.uses(link))
            simulator.add(std::make_unique<SuperposingReceiver>(simulator, access, link));
    }
}

}  // namespace lrpcsim::channel
