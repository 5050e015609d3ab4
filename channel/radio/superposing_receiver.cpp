#include "channel/radio/superposing_receiver.hpp"

namespace lrpcsim::channel {

Air::Air(const Session& session, std::size_t node) : session_(session) {
    const std::vector<LinkSpec>& links = session.network().links;
    for (const std::size_t input : session.inputs(node)) {
        const LinkContext context{links[session.outputs(node).front()].settings, session.scheme().shape(),
                                  Rng::derive({session.node_seed(node), input})};
        channels_.try_emplace(input, context, gain_of(links[input].settings));
    }
}

void Air::add_up(TokenPacket& packet, const Tokens& senders) {
    const auto input_of = [&](const Token& token) {
        return session_.timetable().route(token.route).hops[token.hop - 1].link;
    };
    std::vector<Matrix> rows(senders.size());
    std::vector<GaussianChannel::Sender> signals;
    for (std::size_t i = 0; i < rows.size(); ++i) {
        rows[i] = packet.symbols.row(i);
        signals.push_back({&rows[i], gain_of(session_.network().links[input_of(senders[i])].settings)});
    }
    GaussianChannel::Heard heard = channels_.at(input_of(senders.front())).hear(signals);
    packet.symbols = std::move(heard.symbols);
    packet.misheard = heard.damaged;
}

}  // namespace lrpcsim::channel
