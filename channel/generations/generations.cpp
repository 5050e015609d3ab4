#include "channel/generations/generations.hpp"

#include "channel/generations/sink.hpp"

namespace lrpcsim::channel {

std::unique_ptr<Node> Generations::make_node(Context& context) {
    const Role role = session_.network().nodes[context.node()].role;
    if (role == Role::source) return std::make_unique<Source>(context, session_, payloads_, task_);
    if (role == Role::sink) return std::make_unique<Sink>(context, session_, payloads_, ack_loss_);
    return std::make_unique<Relay>(context, session_, payloads_);
}

}  // namespace lrpcsim::channel
