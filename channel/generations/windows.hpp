#pragma once

#include "channel/generations/dispatcher.hpp"
#include "channel/generations/flights.hpp"

namespace lrpcsim::channel {

// Congestion windows, which under feedback replace the bookings of links whose rate changes. The source keeps as many
// tokens under way across such a link as two round trips deliver, and a generation more.
class Windows {
  public:
    Windows(const Session& session, Flights& flights);

    bool is_on(std::uint32_t route) const { return has_window_[route]; }
    // Tells the dispatcher how full each window is.
    void update(Flights& flights, Dispatcher& dispatcher, Time now) const;

  private:
    struct Window {
        std::size_t link;
        double mean_tokens;                                        // that it carries in a round trip
        std::map<std::size_t, std::vector<std::uint32_t>> routes;  // by sink
    };

    std::vector<Window> windows_;
    std::vector<bool> has_window_;  // by route
    double spare_tokens_;
};

}  // namespace lrpcsim::channel
