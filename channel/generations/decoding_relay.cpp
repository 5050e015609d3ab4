#include "channel/generations/decoding_relay.hpp"

namespace lrpcsim::channel {

DecodingRelay::DecodingRelay(Context& context, const Session& before, const Session& after, PayloadModel& payloads,
                             double ack_loss)
    : context_(context),
      before_(before),
      after_(after),
      backlog_limit_(before.backlog_limit(after)),
      sink_(context, before, payloads, ack_loss, [this](const Decision& decision) { keep(decision); }),
      source_(context, after, payloads, *this) {}

void DecodingRelay::keep(const Decision& decision) {
    if (!decision.verdict.accepted) return give_up(decision.generation, NotSentOn::failed);
    if (backlog_.size() == backlog_limit_) return give_up(decision.generation, NotSentOn::full);
    backlog_.emplace(decision.generation, decision.verdict.message);
    context_.set_timer(context_.now());
}

Feed::Block DecodingRelay::take(GenerationId first_in_time) {
    for (; backlog_.size() > 1 && backlog_.begin()->first < first_in_time; backlog_.erase(backlog_.begin()))
        give_up(backlog_.begin()->first, NotSentOn::late);
    auto oldest = backlog_.extract(backlog_.begin());
    return_credit(oldest.key());
    return {oldest.key(), std::make_shared<const Rows>(after_.scheme().encode(std::move(oldest.mapped())))};
}

// The generation's group in the next segment ends as it opens, so every sink there decides on it as on any other.
void DecodingRelay::give_up(GenerationId generation, std::string_view reason) {
    context_.publish(NotSentOn{context_.node(), generation, reason});
    context_.open_group(after_.group_of(generation));
    return_credit(generation);
}

// Credit is never lost, as if the relay repeated it until it was heard.
void DecodingRelay::return_credit(GenerationId generation) {
    if (!before_.traffic().feedback) return;
    context_.send_feedback({sink_.way_back().to, sink_.way_back().delay},
                           std::make_unique<Feedback>(Credit{context_.node(), generation}));
}

}  // namespace lrpcsim::channel
