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
    // What has happened to a generation in one segment of the network.
    struct History {
        Time started = never;
        std::vector<Injection> injections;
        std::map<std::size_t, QueueDrops> queue_drops;    // by the node of the sink that they were for
        std::map<std::size_t, InnerCounts> inner_counts;  // by node
        std::optional<NotSentOn> not_sent_on;
        std::size_t decisions = 0;
    };
    // A sink, or a relay that decodes.
    struct Decider {
        std::size_t place = 0;  // among those of its kind
        const Session* segment = nullptr;
        // The links of its segment's plans that have been in force so far, and by node whether they lead from it to
        // here.
        std::size_t changes_seen = 0;
        std::vector<bool> used, upstream;
    };

    History& history(GroupId group) { return histories_.at(group); }
    void note_opening(const Taken& taken);
    void note_sending(const Sent& sent);
    void note_damage(const Damaged& damaged);
    void note_drop(const Dropped& dropped);
    void note_delivery(const Delivered& delivered);
    const std::vector<bool>& upstream_of(std::size_t node, Time now);
    void pass_on(const Record& record, Time now);
    void judge(const Decided& decided);

    const Session& session_;
    const Network& network_;
    SimulatedPayloads& payloads_;
    const EventStream& events_;
    Tally tally_;
    LinkCounter links_;
    GoodputMeter goodput_;
    std::map<GroupId, History> histories_;
    std::map<std::size_t, Decider> deciders_;  // by node
    std::vector<bool> begins_routes_;          // by link: it leads out of a real source
    std::uint64_t window_stalls_ = 0;
    Time last_arrival_ = 0;
};

}  // namespace lrpcsim::channel
