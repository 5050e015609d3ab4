#include "channel/recipes/simulated_payloads.hpp"

#include "channel/recipes/recipe_collector.hpp"

namespace lrpcsim::channel {
namespace {

// The inner code is linear, so nodes send only its codewords if each repairs or drops what it receives, and none lies.
bool nodes_send_only_inner_codewords(const Session& session) {
    const Network& network = session.network();
    return session.scheme().relays_repair() && !network.folded && !network.has_attackers() &&
           std::ranges::none_of(network.nodes, [](const auto& node) { return node.role == Role::air; });
}

}  // namespace

SimulatedPayloads::SimulatedPayloads(const Session& session, Payloads payloads, EventStream& events)
    : PayloadModel(session.scheme()),
      uses_recipes_(payloads == Payloads::where_needed && recipes_pay(session)),
      skips_inner_checks_(payloads == Payloads::where_needed && nodes_send_only_inner_codewords(session)),
      segments_(session.segments().size()),
      no_payloads_(std::make_shared<const Rows>(Matrix(scheme().shape().ring, scheme().size(), 0), nullptr)),
      blank_(scheme().shape().ring, 1, scheme().shape().symbols()) {
    events.subscribe<GroupGone>([this](const GroupGone& gone) {
        const auto generation = GenerationId(gone.group);
        if (segments_ > 1 && ++groups_gone_[generation] < segments_) return;
        groups_gone_.erase(generation);
        truths_.erase(generation);
    });
    if (skips_inner_checks_)
        events.subscribe<Damaged>([this](const Damaged& event) { damaged_.insert(event.packet.last.number); });
}

std::shared_ptr<const Rows> SimulatedPayloads::rows(Context& context, GenerationId generation) {
    auto known = truths_.find(generation);
    if (known == truths_.end()) known = truths_.try_emplace(generation, scheme(), context.take_data(generation)).first;
    return uses_recipes_ ? no_payloads_ : known->second.shared_rows();
}

std::unique_ptr<Collector> SimulatedPayloads::collector(GenerationId generation, bool eager) {
    return uses_recipes_ ? recipe_collector(scheme(), truth(generation), eager)
                         : PayloadModel::collector(generation, eager);
}

Screening SimulatedPayloads::screen(Packet& packet, Role role) {
    return scheme().screen(packet.symbols, role, skips_inner_checks_ && damaged_.erase(packet.last.number) == 0);
}

}  // namespace lrpcsim::channel
