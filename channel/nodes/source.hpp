#pragma once

#include <deque>
#include <map>
#include <set>

#include "channel/session/session.hpp"

namespace lrpcsim::channel {

// Decides when to send, and for which generation. The scheme's supply for that generation makes the packet.
class Source final : public Sender {
  public:
    struct Opening {
        std::shared_ptr<const Rows> rows;
        Ticket ticket;  // for its packets
    };
    // Called as a generation opens.
    using OnOpen = std::function<Opening(GenerationId, Time now)>;

    // `slack` is added to the planned round trip, for a runtime whose nodes take time to compute. `place` is its
    // place among the sources, and if the network is unfolded also its one output.
    Source(const Session& session, GenerationId generations, OnOpen on_open, Time slack = 0, std::size_t place = 0);

    Time ready_at(std::size_t output) const override;
    std::optional<Packet> send(std::size_t output, Time now) override;
    void acknowledge(const Ack& ack, Time now) override;

    // Every generation before this one is done with.
    GenerationId oldest_open() const { return open_.empty() ? next_generation_ : open_.begin()->first; }
    GenerationId next_generation() const { return next_generation_; }
    // It opens none from this one on.
    void hold_from(GenerationId generation) { horizon_ = generation; }
    bool finished() const { return oldest_open() == generations_; }
    bool window_limited() const override { return stalls_ > generations_ / 100; }

  private:
    struct Generation {
        std::unique_ptr<Supply> supply;
        Ticket ticket;
        std::uint16_t attempt = 0;
        std::size_t spent = 0;       // packets, over all attempts
        std::vector<Time> sent_at;   // of each packet of this attempt
        std::size_t target = 0;      // packets of this attempt by the end of this round
        Time due = never;            // of the next round, while it waits
        std::size_t need = 0;        // the highest level that a sink needed
        std::vector<bool> accepted;  // by sink
    };

    struct Pace {
        Time interval;
        Time free_at = 0;
    };
    struct Output {
        std::vector<std::size_t> streams;
        std::deque<Packet> copies;  // that a stream's other links have sent already
    };

    void follow_plan(Time now);
    bool can_open() const;
    std::size_t next_stream(std::size_t output) const;
    void open(Time now);
    void start_round(GenerationId id, Generation& generation);
    void finish(GenerationId id, Generation& generation);
    void unschedule(GenerationId id, Generation& generation);
    std::optional<Packet> next_packet(Time now);

    const Session& session_;
    GenerationId generations_;
    OnOpen on_open_;
    Rng rng_;
    Time slack_;
    std::size_t place_;
    std::size_t budget_;  // its share of the packets of a generation
    GenerationId horizon_;
    const Plan* plan_ = nullptr;
    Time next_plan_at_ = 0;
    Pacer pacer_;
    std::vector<Pace> paces_;  // by stream
    std::vector<Output> outputs_;
    GenerationId next_generation_ = 0;
    std::map<GenerationId, Generation> open_;
    std::set<GenerationId> sending_;
    std::set<std::pair<Time, GenerationId>> waiting_;
    std::size_t stalls_ = 0;
};

}  // namespace lrpcsim::channel
