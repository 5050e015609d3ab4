#include "channel/planning/pacer.hpp"

#include <algorithm>
#include <vector>

namespace lrpcsim::channel {
namespace {

constexpr std::size_t needs_remembered = 64;
constexpr std::size_t round_trips_remembered = 16;
// Of a generation, in each round. Measured: less only adds rounds, and twice this costs the butterfly 2%.
constexpr double wasted_share = 1.0 / 128;

}  // namespace

// A round is as long as it can be while, going by recent generations, it sends few packets too many.
std::size_t Pacer::target_after(std::size_t sent, bool time_to_spare) const {
    std::vector<std::size_t> larger;
    std::copy_if(needs_.begin(), needs_.end(), std::back_inserter(larger),
                 [&](std::size_t need) { return need > sent; });
    if (larger.empty()) return sent < planned_ ? planned_ : sent + std::max(step_, (sent - planned_) / 2);
    std::sort(larger.begin(), larger.end());
    const double allowed = wasted_share * double(least_ * larger.size());
    std::size_t place = 0;
    for (double waste = 0; place + 1 < larger.size(); ++place) {
        waste += double((place + 1) * (larger[place + 1] - larger[place]));
        if (waste > allowed && !time_to_spare) break;
    }
    if (sent == 0) return larger[place];
    // A few unlucky generations must not make every later round long.
    return std::clamp(larger[place], sent + step_,
                      std::max(sent + step_, sent < least_ ? SIZE_MAX : sent + step_ + (sent - least_) + least_ / 8));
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
