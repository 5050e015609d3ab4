#pragma once

#include <cstdint>
#include <vector>

#include <boost/circular_buffer.hpp>

#include "channel/network/time.hpp"

namespace lrpcsim::channel {

// Events in order of time. Those of one instant go by kind, and then in the order in which they were made.
class EventQueue {
  public:
    // Packets arrive before feedback, and both before anyone decides what to send.
    enum class Kind : std::uint8_t { arrival, feedback, wake };
    struct Event {
        Time time;
        std::uint64_t order;    // the kind in its top bits
        std::uint32_t subject;  // a link or a node
        std::uint32_t pool_index;

        Kind kind() const { return static_cast<Kind>(order >> 62); }
        // Whether it comes later. Times are not negative, and one wide comparison has no branch to mispredict.
        bool operator<(const Event& other) const {
            return (__uint128_t(time) << 64 | order) > (__uint128_t(other.time) << 64 | other.order);
        }
    };

    explicit EventQueue(std::size_t links) : lanes_(links) {}

    bool empty() const { return heap_.empty(); }

    void push(Time time, Kind kind, std::size_t subject, std::uint32_t pool_index = 0) {
        const Event event{time, static_cast<std::uint64_t>(kind) << 62 | made_++, static_cast<std::uint32_t>(subject),
                          pool_index};
        if (kind == Kind::arrival && (lanes_[subject].empty() || lanes_[subject].back().time <= time)) {
            auto& lane = lanes_[subject];
            if (lane.full()) lane.set_capacity(2 * lane.size() + 4);
            lane.push_back(event);
            if (lane.size() > 1) return;
        }
        add_to_heap(event);
    }

    Event pop() {
        const Event event = heap_.front();
        if (event.kind() == Kind::arrival) {
            if (auto& lane = lanes_[event.subject]; !lane.empty() && lane.front().order == event.order) {
                lane.pop_front();
                if (!lane.empty()) return replace_first(lane.front()), event;
            }
        }
        const Event last = heap_.back();
        heap_.pop_back();
        if (!heap_.empty()) replace_first(last);
        return event;
    }

  private:
    // Hand-written heap operations, which write an event once. The standard ones read it straight back, and stall the
    // CPU.
    void add_to_heap(Event event) {
        std::size_t hole = heap_.size();
        heap_.emplace_back();
        for (; hole > 0 && heap_[(hole - 1) / 2] < event; hole = (hole - 1) / 2) heap_[hole] = heap_[(hole - 1) / 2];
        heap_[hole] = event;
    }
    void replace_first(Event event) {
        std::size_t hole = 0;
        for (std::size_t child = 1; child < heap_.size(); hole = child, child = 2 * child + 1) {
            child += child + 1 < heap_.size() && heap_[child] < heap_[child + 1] ? 1 : 0;
            if (!(event < heap_[child])) break;
            heap_[hole] = heap_[child];
        }
        heap_[hole] = event;
    }

    std::vector<Event> heap_;
    // By link: the arrivals that are in order already. Only the first of each is in the heap, which keeps it small.
    std::vector<boost::circular_buffer<Event>> lanes_;
    std::uint64_t made_ = 0;
};

// Holds what events carry, so that the queue itself moves only small records.
template <class T>
class ObjectPool {
  public:
    std::uint32_t put(T&& value) {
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
