#include "channel/observers/goodput_meter.hpp"

namespace lrpcsim::channel {

GoodputMeter::GoodputMeter(const Session& session, const Content& content, Tally& tally)
    : session_(session),
      clock_(session.data_clock()),
      tally_(tally),
      is_timed_(content.counts_until_then || clock_.has_rate()),
      counts_until_(content.counts_until_then ? content.until : never),
      horizon_(content.counts_until_then ? content.until : clock_.made(content.generations, 0)),
      made_(content.counts_until_then && clock_.has_rate() ? clock_.begun_before(content.until) : content.generations) {
    if (!is_timed_) return;
    tally.series = {to_seconds(horizon_) / TimeSeries::step_count,
                    std::vector<TimeSeries::Step>(TimeSeries::step_count)};
    tally.useful.resize(session.whole_network().sinks().size());
    for (const std::size_t sink : session.whole_network().sinks())
        sinks_.push_back({{}, std::vector<Time>(session.scheme().sources()), session.network().origin_at(sink)});
}

void GoodputMeter::open(GenerationId generation, Time now) {
    if (!is_timed_) return tally_.timeline.open(generation, now);
    skipped_ += generation - std::exchange(next_, generation + 1);
    sent_in_time_ += now <= horizon_ + session_.generation_time(session_.plan_at(now)) || clock_.has_deadline() ? 1 : 0;
    for (std::size_t i = 0; i < sinks_.size() && clock_.has_rate(); ++i)
        sinks_[i].waiting[generation].arrivals.assign(session_.scheme().data_rows().size(), never);
}

void GoodputMeter::hand_on(std::size_t sink, GenerationId generation, std::size_t packet, Time now) {
    Time& arrival = sinks_[sink].waiting.at(generation).arrivals[packet];
    arrival = std::min(arrival, now);
}

TimeSeries::Step* GoodputMeter::step_at(Time time) {
    if (time > horizon_) return nullptr;
    const auto index = std::size_t(to_seconds(time) / tally_.series.step_s);
    return &tally_.series.steps[std::min(index, TimeSeries::step_count - 1)];
}

void GoodputMeter::count_as_goodput(std::size_t sink, Time time, double generations) {
    if (time <= counts_until_) tally_.useful[sink] += generations;
    if (TimeSeries::Step* step = step_at(time)) step->useful += generations;
}

void GoodputMeter::note_delay(Time time, Time delay) {
    if (TimeSeries::Step* step = step_at(time)) {
        step->delay_s += to_seconds(delay);
        ++step->delays;
    }
}

void GoodputMeter::score_decision(std::size_t sink, Record& record, const Rows& sent, Time now) {
    const Decision& decision = record.decision;
    const double delivered = record.outcome == Outcome::delivered ? session_.network().wanted_share(record.sink) : 0;
    if (!is_timed_) return tally_.timeline.deliver(decision.generation, delivered);
    if (!clock_.has_deadline()) count_as_goodput(sink, decision.time, delivered);
    if (decision.time > counts_until_) record.intact_symbols = 0;
    if (!clock_.has_rate()) {
        if (record.outcome == Outcome::delivered) note_delay(decision.time, decision.time - record.started.value_or(0));
        return;
    }
    Generation& generation = sinks_[sink].waiting.at(decision.generation);
    generation.decided_at = now;
    const std::vector<std::size_t>& rows = session_.scheme().data_rows();
    if (clock_.has_deadline()) record.on_time = 0;
    for (std::size_t i = 0; i < rows.size(); ++i) {
        Time& arrival = generation.arrivals[i];
        if (arrival == never && decision.verdict.accepted && decision.verdict.message.has_row(i, sent.first(), rows[i]))
            arrival = decision.time;
        if (arrival > clock_.due(decision.generation, i) || sinks_[sink].own_source == i / clock_.packets())
            arrival = never;
        if (arrival == never || !record.on_time) continue;
        ++*record.on_time;
        count_as_goodput(sink, arrival, 1 / double(rows.size()));
    }
    pass_on_in_order(sinks_[sink]);
}

// A missing packet holds up those behind it until it is due, or without a deadline until its generation is given up.
void GoodputMeter::pass_on_in_order(SinkState& sink) {
    for (; !sink.waiting.empty() && sink.waiting.begin()->second.decided_at != never;
         sink.waiting.erase(sink.waiting.begin())) {
        const auto& [id, generation] = *sink.waiting.begin();
        const bool follows_a_gap = std::exchange(sink.next, id + 1) < id;
        for (std::size_t i = 0; i < generation.arrivals.size(); ++i) {
            Time& in_order = sink.in_order[i / clock_.packets()];
            if (follows_a_gap) in_order = std::max(in_order, clock_.last_due(id - 1));
            const Time arrival = generation.arrivals[i], made = clock_.made(id, i);
            const Time given_up = clock_.has_deadline() ? clock_.due(id, i) : generation.decided_at;
            in_order = std::max(in_order, arrival == never ? given_up : arrival);
            if (arrival == never) continue;
            tally_.stream.arrival_delays.add(arrival - made);
            tally_.stream.in_order_delays.add(in_order - made);
            note_delay(in_order, in_order - made);
        }
    }
}

void GoodputMeter::finish() {
    if (!is_timed_) return;
    tally_.seconds = std::max(counts_until_ == never ? tally_.seconds : 0, to_seconds(horizon_));
    if (!clock_.has_rate()) return;
    for (OutcomeCounts& sink : tally_.sinks) sink.failed += skipped_;
    if (skipped_ > 0) tally_.reasons["too_late_to_send"] = std::uint64_t{skipped_} * sinks_.size();
    tally_.stream.generations_made = made_;
    tally_.stream.generations_unsent = made_ - sent_in_time_;
    tally_.stream.packets =
        made_ * double(session_.scheme().data_rows().size()) * session_.whole_network().wanted_shares();
}

}  // namespace lrpcsim::channel
