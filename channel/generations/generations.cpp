#include "channel/generations/generations.hpp"

#include "channel/generations/decoding_relay.hpp"

namespace lrpcsim::channel {

Generations::Generations(const Session& session, PayloadModel& payloads, SourceTask task, double ack_loss)
    : segments_(session.segments()), payloads_(payloads), task_(task), ack_loss_(ack_loss) {}

const Session& Generations::segment_of(std::size_t link) const {
    const auto found = std::ranges::find_if(segments_, [&](const Session* one) { return one->uses(link); });
    return found == segments_.end() ? *segments_.front() : **found;
}

std::unique_ptr<Node> Generations::make_node(Context& context) {
    const Session& first = *segments_.front();
    const std::size_t node = context.node();
    if (node == first.network().source()) {
        own_data_.emplace(context, first, payloads_, task_);
        return std::make_unique<Source>(context, first, payloads_, *own_data_, task_.slack);
    }
    const Session& session = first.segment_into(node);
    if (first.whole_network().nodes[node].decodes)
        return std::make_unique<DecodingRelay>(context, session, session.segment_after(node), payloads_, ack_loss_);
    if (session.network().nodes[node].role == Role::sink)
        return std::make_unique<Sink>(context, session, payloads_, ack_loss_);
    return std::make_unique<Relay>(context, session, payloads_);
}

}  // namespace lrpcsim::channel
