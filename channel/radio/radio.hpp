#pragma once

#include <functional>

#include "channel/generations/handover.hpp"
#include "channel/generations/station.hpp"
#include "channel/radio/listening.hpp"
#include "channel/radio/radio_reception.hpp"

namespace lrpcsim::channel {

// What the listeners of one turn make of its transmitters' packets.
class Radio {
  public:
    // Called for each listener that listened in a slot. `radio_reception` is null unless the packet arrived damaged.
    using OnHeard = std::function<void(std::size_t rx_link, TokenPacket&& packet, const Passage& crossing,
                                       std::shared_ptr<const RadioReception> radio_reception)>;

    // `turn` indexes Network::turns. The radio adds to `counts`, which is indexed by the links as the user drew them.
    Radio(const Session& session, std::size_t turn, std::vector<LinkCounts>& counts, OnHeard on_heard);

    // A transmitter holds its packet until the tokens have been taken or lost. All that are held must be of one round.
    void load(std::size_t transmitter, TokenPacket packet);
    bool holds(std::size_t transmitter) const { return transmitters_[transmitter].packet.has_value(); }
    std::optional<RoundKey> round() const;

    // Sends the packets that are held, in one slot, and returns how many there were.
    std::size_t send(Time now);
    Time slot_time() const { return rx_links_.front().transmission_time(); }
    void close(GenerationId generation);

  private:
    struct Transmitter {
        Handover handover;
        std::optional<TokenPacket> packet;
        std::size_t tries = 0;
    };
    struct Heard {
        std::size_t task;
        TokenPacket packet;
        Passage crossing;
        std::shared_ptr<RadioReception> radio_reception;
    };

    double gain_at(const Turn::Signal& signal, Time now) const;
    void tune_in(Time now);
    bool is_awaited(std::size_t task) const;
    TokenPacket decode(std::size_t task);
    Heard listen(std::size_t task, Time now);

    const Session& session_;
    const Turn& turn_;
    Lattice lattice_;
    std::vector<LinkCounts>& counts_;
    OnHeard on_heard_;
    Rng rng_;
    bool has_trace_ = false;      // of some link's SNR
    std::vector<Link> rx_links_;  // by listener
    std::vector<Transmitter> transmitters_;
    std::size_t first_transmitter_ = 0;  // to give out its tokens; they take turns at it

    const Plan* plan_ = nullptr;
    // By task. Without fading the gains and aims hold for as long as the same transmitters take part.
    std::vector<ListenerTask> tasks_;
    std::vector<Gains> gains_;
    std::vector<std::optional<Combination>> aims_;
    std::vector<Handover::Reception> receptions_;
    std::size_t tuned_to_ = 0;  // a bit for each of those transmitters
};

}  // namespace lrpcsim::channel
