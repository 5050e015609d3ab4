#include "channel/planning/pacer.hpp"

#include <algorithm>
#include <vector>

namespace lrpcsim::channel {
namespace {

constexpr std::size_t needs_remembered = 64;
constexpr std::size_t round_trips_remembered = 16;

}  // namespace

// The first round is enough for a third of recent generations, and each later one for half of the rest.
std::size_t Pacer::target_after(std::size_t sent, bool time_to_spare) const {
    std::vector<std::size_t> larger;
    std::copy_if(needs_.begin(), needs_.end(), std::back_inserter(larger),
                 [&](std::size_t need) { return need > sent; });
    if (larger.empty()) return sent < planned_ ? planned_ : sent + std::max(step_, (sent - planned_) / 2);
    const std::size_t place = time_to_spare ? larger.size() - 1 : (larger.size() - 1) / (sent == 0 ? 3 : 2);
    std::nth_element(larger.begin(), larger.begin() + std::ptrdiff_t(place), larger.end());
    // A few unlucky generations must not make every later round long.
    return sent < least_ ? larger[place] : std::min(larger[place], sent + step_ + (sent - least_) + least_ / 8);
}

Time Pacer::patience() const {
    return round_trips_.empty() ? round_trip_
                                : std::max(round_trip_, *std::max_element(round_trips_.begin(), round_trips_.end()));
}

void Pacer::learn_need(std::size_t packets) {
    needs_.push_back(std::max(packets, least_));
    if (needs_.size() > needs_remembered) needs_.pop_front();
}

void Pacer::learn_round_trip(Time time) {
    round_trips_.push_back(time);
    if (round_trips_.size() > round_trips_remembered) round_trips_.pop_front();
}

}  // namespace lrpcsim::channel
