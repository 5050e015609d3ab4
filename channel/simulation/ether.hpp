#pragma once

#include <deque>

#include "channel/simulation/radio.hpp"
#include "channel/simulation/tally.hpp"

namespace lrpcsim::channel {

// The shared radio channel. Talkers queue their packets here, and it gives out the slots: each to the turn with the
// oldest packet, together with the turns that the plan pairs it with, and any others that fit.
class Ether {
  public:
    Ether(const Session& session, Tally& tally, const Radio::OnHeard& on_heard);

    void offer(std::size_t talk, Packet packet, Time now);
    // When the next slot can begin, unless more is offered first.
    Time ready_at() const;
    void run_slot(Time now);
    // The sources then wait, which keeps the queues short if the plan asks too much.
    bool is_congested() const { return long_queues_ > 0; }

  private:
    struct Waiting {
        Packet packet;
        Time since;
    };
    using Queue = std::deque<Waiting>;
    struct Line {
        std::size_t turn;
        Radio radio;
        std::vector<Queue> queues;  // by talker
        Time patience;              // for a partner
        // Of its oldest packet: when it may go, and when it left the source.
        Time due = never;
        Time stamp = 0;
    };

    static const Waiting* oldest_in(const Line& line);
    void look_at(Line& line) const;
    void send(Line& line, Time now);
    std::vector<Line*> choose(Time now);

    const Session& session_;
    Tally& tally_;
    std::deque<Line> lines_;      // of the turns that some plan uses
    std::vector<Line*> line_of_;  // by turn
    Time free_at_ = 0;
    std::size_t long_queues_ = 0;
};

}  // namespace lrpcsim::channel
