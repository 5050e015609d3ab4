#pragma once

#include <algorithm>
#include <cstdint>
#include <tuple>
#include <vector>

#include "channel/time.hpp"

namespace lrpcsim::channel {

// Events in order of time. Those of one instant go by kind, and then in the order in which they were made.
class EventQueue {
  public:
    // Packets arrive before their answers, and both before anyone decides what to send.
    enum class Kind : std::uint8_t { arrival, ack, wake };
    struct Event {
        Time time;
        std::uint64_t order;    // the kind in its top bits
        std::uint32_t subject;  // a link or a node
        std::uint32_t parcel;

        Kind kind() const { return static_cast<Kind>(order >> 62); }
        bool operator<(const Event& other) const { return std::tie(time, order) > std::tie(other.time, other.order); }
    };

    bool empty() const { return heap_.empty(); }
    void push(Time time, Kind kind, std::size_t subject, std::uint32_t parcel = 0) {
        heap_.push_back(
            {time, static_cast<std::uint64_t>(kind) << 62 | made_++, static_cast<std::uint32_t>(subject), parcel});
        std::push_heap(heap_.begin(), heap_.end());
    }
    Event pop() {
        std::pop_heap(heap_.begin(), heap_.end());
        const Event event = heap_.back();
        heap_.pop_back();
        return event;
    }

  private:
    std::vector<Event> heap_;
    std::uint64_t made_ = 0;
};

// Holds what events carry, so that the queue itself moves only small records.
template <class T>
class Parcels {
  public:
    std::uint32_t put(T value) {
        if (free_.empty()) {
            values_.push_back(std::move(value));
            return static_cast<std::uint32_t>(values_.size() - 1);
        }
        const std::uint32_t slot = free_.back();
        free_.pop_back();
        values_[slot] = std::move(value);
        return slot;
    }
    T take(std::uint32_t slot) {
        free_.push_back(slot);
        return std::move(values_[slot]);
    }

  private:
    std::vector<T> values_;
    std::vector<std::uint32_t> free_;
};

}  // namespace lrpcsim::channel
