#pragma once

#include <functional>
#include <map>

#include "channel/generations/dispatcher.hpp"
#include "channel/generations/feed.hpp"
#include "channel/generations/flow_control.hpp"
#include "channel/generations/relay.hpp"
#include "channel/generations/supply.hpp"

namespace lrpcsim::channel {

// Decides when a generation opens, and when it gets another round. The scheme's supply fills the round. Several
// sources hear the same answers and follow the same rules, so one of these at the hub stands for them all.
class Source final : public Relay {
  public:
    // `feed` must outlive the source. `slack` is as in SourceTask.
    Source(Context& own_context, const Session& own_session, PayloadModel& own_payloads, Feed& feed, Time slack = 0);

    void on_start() override { context.set_timer(context.now()); }
    void on_timer() override;
    void on_feedback(PacketPtr message) override;

  private:
    struct Generation {
        std::unique_ptr<Supply> supply;
        Group group;
        Header header;
        std::vector<std::size_t> awaited;  // by sink: tokens of this round that are under way, until it accepts
        std::vector<bool> accepted;
        std::size_t all_awaited = 0;
        bool is_spoilt = false;  // at some sink, in this round
    };
    using OpenGenerations = std::map<GenerationId, Generation>;

    void on_leaving(const TokenPacket& packet) override { note_sent(packet.header.round_key(), packet.tokens); }
    void note_sent(RoundKey round, const Tokens& tokens);
    void acknowledge(const Ack& ack, Time now);
    void settle_flights(Time now);
    Time ready_at();
    Time opening_time();
    Time last_chance(GenerationId generation) const;
    Time release_time(const TokenPacket& packet) const;
    GenerationId first_in_time(Time now) const;
    void give_up_late_generations(Time now);
    void hold_until_made(Time now);
    void open(Time now);
    void start_round(OpenGenerations::iterator entry, Time now);
    void stop_awaiting(OpenGenerations::iterator entry, std::size_t sink, std::size_t tokens);

    const DataClock& clock_;
    Feed& feed_;
    Rng rng_;
    Flights flights_;
    RateControl rate_control_;
    Dispatcher dispatcher_;
    FlowControl flow_control_;
    OpenGenerations open_;
    std::vector<GenerationId> due_;  // whose rounds have ended
    std::vector<TokenPacketPtr> packets_;
    std::multimap<Time, TokenPacketPtr> unmade_;  // by the time at which their data will have been made
    bool was_full_ = false;                       // the window of generations, at the last opening
};

}  // namespace lrpcsim::channel
