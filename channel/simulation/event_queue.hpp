#pragma once

#include <algorithm>
#include <cstdint>
#include <tuple>
#include <vector>

#include <boost/circular_buffer.hpp>

#include "channel/network/time.hpp"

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

    explicit EventQueue(std::size_t links) : lanes_(links) {}

    bool empty() const { return heap_.empty(); }

    void push(Time time, Kind kind, std::size_t subject, std::uint32_t parcel = 0) {
        const Event event{time, static_cast<std::uint64_t>(kind) << 62 | made_++, static_cast<std::uint32_t>(subject),
                          parcel};
        if (kind == Kind::arrival && (lanes_[subject].empty() || lanes_[subject].back().time <= time)) {
            auto& lane = lanes_[subject];
            if (lane.full()) lane.set_capacity(2 * lane.size() + 4);
            lane.push_back(event);
            if (lane.size() > 1) return;
        }
        add_to_heap(event);
    }

    Event pop() {
        std::pop_heap(heap_.begin(), heap_.end());
        const Event event = heap_.back();
        heap_.pop_back();
        if (event.kind() != Kind::arrival) return event;
        if (auto& lane = lanes_[event.subject]; !lane.empty() && lane.front().order == event.order) {
            lane.pop_front();
            if (!lane.empty()) add_to_heap(lane.front());
        }
        return event;
    }

  private:
    void add_to_heap(const Event& event) {
        heap_.push_back(event);
        std::push_heap(heap_.begin(), heap_.end());
    }

    std::vector<Event> heap_;
    // By link: the arrivals that are in order already. Only the first of each is in the heap, which keeps it small.
    std::vector<boost::circular_buffer<Event>> lanes_;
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
