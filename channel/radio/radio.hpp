#pragma once

#include <optional>

#include "channel/lattice/listener_tasks.hpp"
#include "channel/radio/access.hpp"
#include "channel/runtime/port.hpp"

namespace lrpcsim::channel {

// What the listeners of one turn make of its transmitters' packets.
class Radio {
  public:
    // `turn` indexes Network::turns.
    Radio(Runtime& runtime, const RadioAccess& access, std::size_t turn);

    // Takes a packet with this key from a transmitter's port. The transmitter holds it until its Handover is done. All
    // that are held must have one key.
    void load(std::size_t transmitter, Port& port, Queue::Key key, Time now);
    bool holds(std::size_t transmitter) const { return transmitters_[transmitter].held.packet != nullptr; }
    std::optional<Queue::Key> key() const;

    // Sends the packets that are held, in one slot, and returns when that ends.
    Time send(Time now);
    void close(GroupId group);

  private:
    struct Transmitter {
        std::unique_ptr<Handover> handover;
        Port::Departure held;
        std::string_view damage;  // by the transmitter itself, until that has been published
        std::size_t tries = 0;
    };

    double gain_at(const Turn::Signal& signal, Time now) const;
    void tune_in(Time now);
    bool is_awaited(std::size_t task) const;
    Transit decode(std::size_t task, Time now);
    Crossing listen(std::size_t task, Time now);

    Runtime& runtime_;
    const Network& network_;
    const RadioAccess& access_;
    const Turn& turn_;
    Lattice lattice_;
    Rng rng_;
    bool has_trace_ = false;      // of some link's SNR
    std::vector<Link> rx_links_;  // by listener
    std::vector<Transmitter> transmitters_;
    Queue::Key key_ = 0;
    std::size_t first_transmitter_ = 0;        // to give out its packet; they take turns at it
    const std::vector<bool>* used_ = nullptr;  // from Handover::begin()
    // By task. Without fading the gains and aims hold for as long as the same transmitters take part.
    std::vector<ListenerTask> tasks_;
    std::vector<Gains> gains_;
    std::vector<std::optional<Combination>> aims_;
    std::vector<Listening> listeners_;
    std::size_t tuned_to_ = 0;  // a bit for each of those transmitters
};

}  // namespace lrpcsim::channel
