#pragma once

#include <map>

#include "channel/observers/goodput_meter.hpp"
#include "channel/recipes/simulated_payloads.hpp"

namespace lrpcsim::channel {

// Compares each sink's decisions with the truth. It publishes a Record for each, and adds them up in a Tally.
class Scorer {
  public:
    Scorer(const Session& session, const Content& content, SimulatedPayloads& payloads, EventStream& events);
    Scorer(const Scorer&) = delete;
    Scorer& operator=(const Scorer&) = delete;

    // Called once, after the run.
    Tally finish();

  private:
    // What has happened to a generation that is in the network.
    struct History {
        Time started = never;
        std::vector<Injection> injections;
        std::map<std::size_t, QueueDrops> queue_drops;    // by the place of the sink that they were for
        std::map<std::size_t, InnerCounts> inner_counts;  // by node
        std::size_t decisions = 0;
    };

    History& history(GroupId generation) { return histories_.at(GenerationId(generation)); }
    void note_opening(const Taken& taken);
    void note_sending(const Sent& sent);
    void note_damage(const Damaged& damaged);
    void note_drop(const Dropped& dropped);
    void note_delivery(const Delivered& delivered);
    const std::vector<bool>& upstream_of(std::size_t sink_place, Time now);
    void judge(const Decided& decided);

    const Session& session_;
    const Network& network_;
    SimulatedPayloads& payloads_;
    const EventStream& events_;
    Tally tally_;
    LinkCounter links_;
    GoodputMeter goodput_;
    std::map<GenerationId, History> histories_;
    std::vector<std::size_t> place_of_;  // by node: its place among the sinks
    std::vector<bool> begins_routes_;    // by link: it leads out of a real source
    // The links of the plans that have been in force so far, and by sink and node whether they lead from it to the
    // sink.
    std::size_t changes_seen_ = 0;
    std::vector<bool> used_;
    std::vector<std::vector<bool>> upstream_;
    std::uint64_t window_stalls_ = 0;
    Time last_arrival_ = 0;
};

}  // namespace lrpcsim::channel
