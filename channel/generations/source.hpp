#pragma once

#include <functional>
#include <map>

#include "channel/generations/windows.hpp"

namespace lrpcsim::channel {

// Decides when a generation opens, and when it gets another round. The scheme's supply fills the round. Several
// sources hear the same answers and follow the same rules, so one of these at the hub stands for them all.
class Source {
  public:
    struct Opening {
        std::shared_ptr<const Rows> rows;
        Ticket ticket;  // for its packets
    };
    // Called as a generation opens.
    using OnOpen = std::function<Opening(GenerationId, Time now)>;

    // `slack` is added to the planned round trip, for a runtime whose nodes take time to compute. No generation opens
    // from the time `until` on.
    Source(const Session& session, GenerationId generations, OnOpen on_open, Time slack = 0, Time until = never);

    // Shows each round to `watcher` as it begins.
    void watch_rounds(std::function<void(std::span<const TokenPacket>)> watcher) {
        round_watcher_ = std::move(watcher);
    }
    // Starts the timers of a packet's tokens. The runtime must call this as each packet starts to leave a real source.
    void note_sent(const TokenPacket& packet, Time now);
    void acknowledge(const Ack& ack, Time now);
    // Begins the rounds that are due, of which one may be a new generation's if `may_open`. Returns their packets,
    // which the caller moves out.
    std::vector<TokenPacket>& issue(Time now, bool may_open);
    // When issue() next has something to do, unless an answer comes first.
    Time ready_at(bool may_open) const;

    // Every generation before this one is done with.
    GenerationId oldest_open() const { return open_.empty() ? next_generation_ : open_.begin()->first; }
    // The number of generations that the source has opened, or skipped because they would have been late.
    GenerationId opened() const { return next_generation_; }
    bool finished() const { return oldest_open() == generations_; }
    // Whether the limit on open generations left the links idle before more than 1% of the generations.
    bool window_limited() const { return stalls_ > next_generation_ / 100; }

  private:
    struct Generation {
        std::unique_ptr<Supply> supply;
        Ticket ticket;
        Header header;
        std::vector<std::size_t> awaited;  // by sink: tokens of this round that are under way, until it accepts
        std::vector<bool> accepted;
        std::size_t all_awaited = 0;
        bool is_spoilt = false;  // at some sink, in this round
    };
    using Generations = std::map<GenerationId, Generation>;

    Time opening_time(bool may_open) const;
    Time last_chance(GenerationId generation) const;
    Time release_time(const TokenPacket& packet) const;
    void skip_late_generations(Time now);
    void give_up_late_generations(Time now);
    void hold_until_made(Time now);
    void open(Time now);
    void watch_queues(const Flight& flight);
    void start_round(Generations::iterator entry, Time now);
    void stop_awaiting(Generations::iterator entry, std::size_t sink, std::size_t tokens);

    const Session& session_;
    const DataClock& clock_;
    GenerationId generations_;
    Time until_;
    OnOpen on_open_;
    std::function<void(std::span<const TokenPacket>)> round_watcher_;
    Rng rng_;
    Dispatcher dispatcher_;
    Flights flights_;
    Windows windows_;
    Time time_to_a_sink_ = longest_run;
    std::vector<Time> due_times_;             // by route
    std::vector<Time> postponements_wanted_;  // by route: the total that its last flight called for
    Time postponed_ = 0;                      // in all, by late answers and by later rounds
    GenerationId next_generation_ = 0;
    Time next_opening_ = 0;
    Generations open_;
    std::vector<GenerationId> due_;  // whose rounds have ended
    std::vector<TokenPacket> packets_;
    std::multimap<Time, TokenPacket> unmade_;  // by the time at which their data will have been made
    std::size_t stalls_ = 0;
    bool was_full_ = false;  // the window of generations, at the last opening
};

}  // namespace lrpcsim::channel
