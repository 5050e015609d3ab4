#pragma once

#include <functional>
#include <utility>
#include <vector>

namespace lrpcsim::channel {

// The one stream of a run's events, each of which is a struct. events.hpp has the runtime's, and a protocol or an
// observer may publish types of its own. Observers get an event in the order in which they subscribed. They cannot
// change the run, except to end it by throwing. An event that nobody has subscribed to costs a branch.
class EventStream {
  public:
    explicit EventStream() : subscribers_(type_count) {}

    // `observer` is called with each `const Event&`, which is valid only during the call.
    template <class Event, class Observer>
    void subscribe(Observer observer) {
        subscribers_[type_index<Event>].emplace_back([observer = std::move(observer)](const void* event) mutable {
            observer(*static_cast<const Event*>(event));
        });
    }

    template <class Event>
    bool is_watched() const {
        return !subscribers_[type_index<Event>].empty();
    }

    template <class Event>
    void publish(const Event& event) const {
        for (const auto& observer : subscribers_[type_index<Event>]) observer(&event);
    }

  private:
    // The types are numbered as the program starts, so no stream may be made before main().
    static inline std::size_t type_count = 0;
    template <class Event>
    static inline const std::size_t type_index = type_count++;

    std::vector<std::vector<std::function<void(const void*)>>> subscribers_;
};

}  // namespace lrpcsim::channel
