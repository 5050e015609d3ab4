#pragma once

#include <cstddef>
#include <deque>

#include "channel/network/time.hpp"

namespace lrpcsim::channel {

// Learns from acknowledgements how many packets a generation takes, and how long an answer takes. The source
// sends a generation in rounds and waits for answers between them, so that it sends few packets too many.
class Pacer {
  public:
    // `least` packets are the fewest that can do, and `planned` should do; `step` is the smallest round that reaches
    // every link.
    Pacer(std::size_t least, std::size_t planned, std::size_t step, Time round_trip)
        : least_(least), planned_(planned), step_(step), round_trip_(round_trip) {}

    // The total after the next round. With time to spare, nothing is lost by sending more.
    std::size_t target_after(std::size_t sent, bool time_to_spare) const;
    Time patience() const;

    void learn_need(std::size_t packets);
    void learn_round_trip(Time time);

  private:
    std::size_t least_;
    std::size_t planned_;
    std::size_t step_;
    Time round_trip_;
    std::deque<std::size_t> needs_;
    std::deque<Time> round_trips_;
};

}  // namespace lrpcsim::channel
