#pragma once

#include "channel/observers/tally.hpp"
#include "channel/session/content.hpp"
#include "channel/session/session.hpp"

namespace lrpcsim::channel {

// Measures what counts as goodput, and when it came. For a run of so many generations it fills in the tally's
// `timeline`. For one that has a duration or a rate it fills in `series`, `useful` and `stream`: when each data packet
// reached each sink, whether that was in time, and when the sink could pass it on in order.
class GoodputMeter {
  public:
    GoodputMeter(const Session& session, const Content& content, Tally& tally);

    // Generations open in their order, but the source may skip some.
    void open(GenerationId generation, Time now);
    // A sink, by its place, handed on a data packet intact before its decision.
    void hand_on(std::size_t sink, GenerationId generation, std::size_t packet, Time now);
    // Scores a sink's decision, made at `now`, against the rows `sent`. Sets the record's `on_time` if there is a
    // deadline, and clears its `intact_symbols` if the decision came after the run's duration.
    void score_decision(std::size_t sink, Record& record, const Rows& sent, Time now);
    // Completes the tally after the run. A generation that the source skipped counts as failed at every sink.
    void finish();

  private:
    struct Generation {
        std::vector<Time> arrivals;  // by data packet; never if it did not come intact
        Time decided_at = never;
    };
    struct SinkState {
        std::map<GenerationId, Generation> waiting;  // those that are undecided, or follow an undecided one
        std::vector<Time> in_order;                  // by source: when its last packet was passed on, or given up
        std::optional<std::size_t> own_source;
        GenerationId next = 0;  // after the last that it has passed on
    };

    TimeSeries::Step* step_at(Time time);
    void count_as_goodput(std::size_t sink, Time time, double generations);
    void note_delay(Time time, Time delay);
    void pass_on_in_order(SinkState& sink);

    const Session& session_;
    const DataClock& clock_;
    Tally& tally_;
    bool is_timed_;
    Time counts_until_, horizon_;
    GenerationId made_, next_ = 0, sent_in_time_ = 0, skipped_ = 0;
    std::vector<SinkState> sinks_;
};

}  // namespace lrpcsim::channel
