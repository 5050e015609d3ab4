#pragma once

#include <map>

#include "channel/generations/relay.hpp"

namespace lrpcsim::channel {

// A node that feeds each generation's packets to a Collector, acknowledges them, and publishes one Decision for each
// generation. Data that is made at a rate is delivered as soon as the scheme can hand it on.
class Sink final : public Relay {
  public:
    using OnDecision = std::function<void(const Decision&)>;
    // `ack_loss` is the share of its acknowledgements that are lost. With `on_decision`, the data goes there and not to
    // the application.
    Sink(Context& own_context, const Session& own_session, PayloadModel& own_payloads, double ack_loss,
         OnDecision on_decision = {});

    const SideChannel& way_back() const { return way_back_; }

    // Makes a last try, and forgets the generation.
    void on_group_gone(GroupId group) override;

  private:
    struct Generation {
        std::unique_ptr<Collector> collector;  // null once it has accepted
        std::uint16_t first_attempt = 0;       // packets of earlier attempts are from before it last started over
        std::uint16_t spoilt_in = 0;           // the attempt, if it is spoilt
        std::size_t restarts = 0;
        boost::container::small_vector<std::uint16_t, 2> arrived;  // tokens by source, since it last started over
        std::size_t packets = 0;
        InnerCounts inner;
        SuspectCount suspects;  // in this attempt
        Time last_arrival = 0;
        bool is_spoilt = false;
        bool has_started_over = false;  // and has had no packet since
        std::string_view spoilt_by;     // the reason of the last attempt that was given up
    };

    bool take(const TokenPacket& packet, const Screening& screening, const std::optional<Token>& own) override;
    std::unique_ptr<Collector> new_collector(GenerationId id, bool eager);
    Generation& generation_for(GenerationId id);
    void start_over(GenerationId id, Generation& generation);
    Ack collect(const TokenPacket& packet, Generation& generation);
    void decide(GenerationId id, Generation& generation);

    SideChannel way_back_;
    OnDecision on_decision_;
    bool hands_on_early_;
    std::map<GenerationId, Generation> generations_;
};

}  // namespace lrpcsim::channel
