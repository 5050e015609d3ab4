#pragma once

#include <deque>

#include "channel/radio/radio.hpp"
#include "channel/runtime/simulator.hpp"

namespace lrpcsim::channel {

// The shared radio channel. The protocol's slots share the time by start-time fair queueing, so each gets at least its
// share while it has packets. A slot takes its packets from the transmitters' queues as it begins.
class RadioMedium final : public Medium {
  public:
    RadioMedium(Simulator& simulator, const RadioAccess& access);

    Time ready_at() const override;
    // Picks turns that do not conflict and sends their packets. Does nothing while the previous slot is still running.
    void run(Time now) override;
    void close(GroupId group) override;

  private:
    struct Transmitter {
        std::size_t place;  // in its turn
        Port* port;
    };
    struct Line {
        std::size_t turn;
        Radio radio;
        std::vector<Transmitter> transmitters;  // those that the protocol uses
        std::optional<Queue::Key> key;          // that it would send now
    };

    static std::optional<Queue::Key> next_key(Line& line, Time now);
    std::vector<Line*> choose(Time now);
    void send(Line& line, Time now);

    const Network& network_;
    const RadioAccess& access_;
    std::deque<Line> lines_;      // of the turns that the protocol uses
    std::vector<Line*> line_of_;  // by turn
    Time free_at_ = 0;
    const std::vector<Slot>* slots_ = nullptr;
    std::vector<double> start_tags_;  // by slot
    double virtual_time_ = 0;
};

}  // namespace lrpcsim::channel
