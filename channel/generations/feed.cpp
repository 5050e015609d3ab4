#include "channel/generations/feed.hpp"

namespace lrpcsim::channel {

OwnData::OwnData(Context& context, const Session& session, PayloadModel& payloads, const SourceTask& task)
    : context_(context),
      payloads_(payloads),
      clock_(session.data_clock()),
      generations_(task.generations),
      until_(task.until) {
    if (!clock_.has_rate() || until_ == never) return;
    // Data that is made just before the end still has its deadline, or a generation's time, in which to be sent.
    generations_ = std::min(generations_, clock_.begun_before(until_));
    until_ = clock_.has_deadline() ? never : until_ + session.generation_time(session.first_plan());
}

Time OwnData::ready_at() const {
    return next_ < generations_ && context_.now() < until_ ? clock_.made(next_, 0) : never;
}

Feed::Block OwnData::take(GenerationId first_in_time) {
    if (first_in_time > next_) {
        const GenerationId newest = std::min(generations_, clock_.begun_before(context_.now() + 1)) - 1;
        next_ = std::max(next_, std::min(newest, first_in_time));
    }
    const GenerationId id = next_++;
    return {id, payloads_.rows(context_, id)};
}

}  // namespace lrpcsim::channel
