#pragma once

#include <map>

#include "channel/nodes/mixing_buffer.hpp"
#include "channel/session/session.hpp"

namespace lrpcsim::channel {

// Decides when to send a combination of what it has heard, and of which generation. It drops no packet for having a
// dependent header. Each packet that was sent to it earns a planned credit on each link out, and a whole credit buys a
// packet. So no link is overloaded, and the relay falls silent when the source does.
class Relay final : public Sender {
  public:
    // A packet that `admits` turns down counts as lost.
    using Admits = std::function<bool(const Matrix& symbols)>;
    Relay(const Session& session, std::size_t node, Admits admits = {});

    void receive(std::size_t input, const Packet& packet, Time now) override;
    Time ready_at(std::size_t output) const override;
    std::optional<Packet> send(std::size_t output, Time now) override;
    void close(GenerationId generation) override;

  private:
    // One generation, as one output sees it.
    struct Outbox {
        double credit = 0;
        double share = 0;  // of the credit that it pools with others
        std::uint16_t level = 0;
    };
    struct Generation {
        Header header;
        MixingBuffer buffer;
        std::vector<Outbox> outboxes;
        std::size_t users = 0;  // releases that point here
    };
    // A packet, or only its credit if it was lost, on its way to an outbox.
    struct Release {
        Time due;
        std::uint64_t order;
        Generation* generation;
        std::uint32_t row;  // or no_row
        std::uint16_t level;
        Time stamp;
        double credit;
        Ticket ticket;

        bool operator<(const Release& other) const { return std::tie(due, order) > std::tie(other.due, other.order); }
    };
    // The release whose generation still has a whole credit, if any.
    struct Spending {
        Generation* generation = nullptr;
        Time stamp = 0;
        Ticket ticket;
    };
    struct Output {
        std::size_t link;
        Time patience;                  // credit that waits longer than this for the link is dropped
        std::vector<Release> releases;  // a heap, earliest first
        Spending spending;
        double last_share = 0;  // a new generation takes up the turns where the last one left them
    };
    // A release that is not in its heap yet.
    struct Claim {
        std::size_t output;
        Release* release;
    };
    struct Input {
        std::size_t longest_gap;       // that earns credit; 0 on a link that loses nothing
        Time forgetting;               // of its lateness, with each packet
        std::optional<Time> lateness;  // of its recent packets at the most, from their stamps
        std::uint32_t next_sequence = 0;
        std::size_t overtaken = 0;  // how far the count of missing packets is below its high
        std::uint64_t last_key = 0;
        Ticket last_ticket;
    };

    using Generations = std::map<std::uint64_t, Generation>;

    void set_phases(const Plan& plan);
    Generation& generation_for(const Packet& packet);
    Generations::iterator forget_if_idle(Generations::iterator entry);
    void make_room();
    Time due_time(const Output& output, const LinkPlan& plan, const Feed& feed, Time stamp, Time now) const;
    void share_out(std::vector<Outbox>& outboxes);
    // `parcel` has the packets that were sent as its credit, and the time of arrival as its due time.
    void release(std::size_t input, const Release& parcel);
    std::size_t count_gap(std::size_t input, const Packet& packet, Time now);

    const Session& session_;
    Admits admits_;
    Rng rng_;
    std::vector<Input> inputs_;
    std::vector<Output> outputs_;
    const Plan* phased_ = nullptr;  // the plan that the phases are for
    bool carries_over_ = false;     // what is left in the pool, as a packet earns less than a whole credit
    std::vector<Claim> claims_;
    Generations generations_;
    std::size_t stored_packets_ = 0;
    std::size_t packet_budget_;
    std::uint64_t releases_made_ = 0;
};

}  // namespace lrpcsim::channel
