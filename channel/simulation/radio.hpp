#pragma once

#include <functional>

#include "channel/session/session.hpp"
#include "channel/simulation/hearing.hpp"
#include "channel/simulation/listening.hpp"

namespace lrpcsim::channel {

// What the listeners of one turn make of its talkers' packets.
class Radio {
  public:
    // Only a damaged packet comes with its hearing.
    using OnHeard = std::function<void(std::size_t ear, Packet&& packet, const Crossing& crossing,
                                       std::shared_ptr<const Hearing> hearing)>;
    // `counts` is by drawn link.
    Radio(const Session& session, std::size_t turn, std::vector<LinkCounts>& counts, OnHeard on_heard);

    // By talker: what it sends, all of one generation.
    using Packets = std::vector<std::optional<Packet>>;
    void begin(Packets packets);
    // Takes one slot. It is busy until every listener has the packets, or may not ask again.
    void send(Time now, std::uint64_t slot);
    bool is_busy() const { return !packets_.empty(); }
    Time stamp() const { return header_.stamp; }
    std::size_t talkers() const;
    Time slot_time() const { return ears_.front().transmission_time(); }

  private:
    void tune_in();
    // Returns whether it asks for another try.
    bool listen(std::size_t duty, Time now, std::uint64_t slot);

    const Session& session_;
    const Turn& turn_;
    Lattice lattice_;
    std::vector<LinkCounts>& counts_;
    OnHeard on_heard_;
    Rng rng_;
    std::vector<Link> ears_;  // by listener

    const Plan* plan_ = nullptr;
    std::vector<Duty> duties_;
    // By duty. Without fading they hold for as long as the same talkers take part.
    std::vector<Gains> gains_;
    std::vector<std::optional<Combination>> aims_;
    std::size_t tuned_to_ = 0;  // a bit for each of those

    Packets packets_;
    Header header_;
    Ticket ticket_;
    std::vector<bool> waiting_;  // by duty
    std::size_t tries_ = 0;
};

}  // namespace lrpcsim::channel
