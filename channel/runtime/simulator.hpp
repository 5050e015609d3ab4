#pragma once

#include <memory>
#include <vector>

#include "channel/runtime/event_queue.hpp"
#include "channel/runtime/host.hpp"

namespace lrpcsim::channel {

// Something that several links share, such as a radio channel. It decides when they send, and what arrives.
class Medium {
  public:
    virtual ~Medium() = default;

    // When run() next has something to do, unless a node queues another packet first.
    virtual Time ready_at() const = 0;
    virtual void run(Time now) = 0;
    // No more packets of the group will be sent.
    virtual void close(GroupId /*group*/) {}
};

// The runtime in virtual time: a discrete-event simulation of every node of a network.
class Simulator final : public Runtime {
  public:
    explicit Simulator(Setup setup);

    // A medium claims its links' ports as it is made, and is added before the run.
    Port& claim(std::size_t link);
    void add(std::unique_ptr<Medium> medium);

    // Runs until nothing is left to happen. Throws ParameterError if that passes longest_run.
    void run();

    void carry(PacketPtr packet, Time arrival) override;

  private:
    void carry_feedback(std::size_t node, PacketPtr message, Time arrival) override;
    void handle(const EventQueue::Event& event);
    void run_medium(std::size_t index);
    void close_groups();
    // An actor is a node or, with the numbers that follow theirs, a medium.
    void wake(std::size_t actor, Time time);
    void reschedule(std::size_t node);

    std::vector<std::unique_ptr<Host>> hosts_;  // by node; null if it takes no part
    std::vector<std::size_t> receivers_;        // the nodes that have a link in
    std::vector<std::size_t> medium_users_;     // the nodes that have a link on a medium
    std::vector<std::unique_ptr<Medium>> media_;
    std::vector<Time> wake_at_;  // by actor
    EventQueue queue_;
    ObjectPool<PacketPtr> packets_;
    Time now_ = 0;
};

}  // namespace lrpcsim::channel
