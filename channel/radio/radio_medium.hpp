#pragma once

#include <deque>

#include "channel/generations/station.hpp"
#include "channel/observers/tally.hpp"
#include "channel/radio/radio.hpp"

namespace lrpcsim::channel {

// The shared radio channel. The plan's slots share the time by start-time fair queueing, so each gets at least its
// planned share while it has packets. A slot takes its packets from the transmitters' relays as it begins.
class RadioChannel {
  public:
    // Has the transmit link transmit the packet, which is where a faulty sender damages it.
    using OnTransmit = std::function<void(std::size_t tx_link, CountedLink& link, TokenPacket& packet)>;

    RadioChannel(const Session& session, std::vector<Station>& stations, Tally& tally, OnTransmit on_transmit,
                 const Radio::OnHeard& on_heard);

    // When the next slot can begin, unless a transmitter gets more to send first.
    Time ready_at() const;
    // Picks turns that do not conflict and sends their packets. Does nothing while the previous slot is still running.
    void run_slot(Time now);

    // Whether some transmitter has a long queue. No generation opens then, since the radios are not booked ahead.
    bool is_congested() const;
    void close(GenerationId generation);

  private:
    struct Transmitter {
        std::size_t place;  // in its turn
        std::size_t tx_link;
        Station* station;
        std::size_t output;
    };
    struct Line {
        std::size_t turn;
        Radio radio;
        std::vector<Transmitter> transmitters;  // those that some plan uses
        std::optional<RoundKey> round;          // that it would send now
    };

    static std::optional<RoundKey> next_round(Line& line, Time now);
    std::vector<Line*> choose(Time now);
    void send(Line& line, Time now);

    const Session& session_;
    Tally& tally_;
    OnTransmit on_transmit_;
    std::deque<Line> lines_;      // of the turns that some plan uses
    std::vector<Line*> line_of_;  // by turn
    std::size_t long_queue_ = 0;
    Time free_at_ = 0;

    const Plan* plan_ = nullptr;
    std::vector<double> start_tags_;  // by slot of that plan
    double virtual_time_ = 0;
};

}  // namespace lrpcsim::channel
