#pragma once

#include "channel/generations/relay.hpp"
#include "channel/generations/repair.hpp"
#include "channel/generations/sink.hpp"
#include "channel/generations/source.hpp"

namespace lrpcsim::channel {

// What happened to a packet on its last try, and at its sender.
struct Passage : Crossing {
    std::string_view relay_damage;
};

// A link that counts what it sends.
class CountedLink : public Link {
  public:
    explicit CountedLink(Link link) : Link(std::move(link)) {}

    Passage transmit(TokenPacket& packet, Time now, std::string_view attack = {}) {
        const Transit transit{packet.symbols, now, packet.header.key(), 0,
                              std::exchange(packet.misheard, false) ? "gaussian" : ""};
        const std::string_view pollution = pollute(transit);
        const auto count = [&](const Crossing& crossing) { ++counts_.sent, counts_.lost += crossing.lost ? 1 : 0; };
        const Passage passage{Link::transmit(transit, count), attack.empty() ? pollution : attack};
        if (!passage.lost && (!passage.damage.empty() || !passage.relay_damage.empty())) ++counts_.damaged;
        return passage;
    }
    const LinkCounts& counts() const { return counts_; }

  private:
    LinkCounts counts_;
};

// A whole node with its links out: what a runtime drives.
class Station {
  public:
    // The runtime's settings and callbacks. Most go to the constructor of Source or Sink, and other nodes ignore those.
    struct Hooks {
        GenerationId generations = 0;
        Source::OnOpen on_open;
        Time slack = 0;
        std::function<bool()> is_congested;  // no generation opens while it says so; the runtime pumps again after
        Sink::OnDecision on_decision;
        Sink::CollectorFor collector_for;
        std::function<void(const TokenPacket&)> on_repair;  // the inner code has repaired or dropped it
        Time until = never;                                 // as in Content
        Sink::OnData on_data;
    };
    Station(const Session& session, std::size_t node, Hooks hooks);

    Source* source() const { return source_.get(); }  // null at other nodes
    Relay& relay() { return relay_; }
    const std::vector<CountedLink>& links() const { return links_; }
    CountedLink& link(std::size_t output) { return links_[output]; }

    // Takes a packet that arrived over the network's link `link`. Returns a sink's acknowledgement, if there is one,
    // which the runtime must deliver to the source.
    std::optional<Ack> receive(std::size_t link, TokenPacket&& packet, Time now);
    // No more packets of the generation will come.
    void close(GenerationId generation);

    // Sends what can be sent now, with emit(link's index, link, packet), which must have the link transmit it. Returns
    // when to call again, unless something arrives first. A radio's packets wait in the relay until a slot takes them.
    template <class Emit>
    Time pump(Time now, const Emit& emit) {
        if (source_) {
            std::vector<TokenPacket>& issued = source_->issue(now, may_open());
            for (TokenPacket& packet : issued) relay_.receive(std::move(packet), now);
            issued.clear();  // their tickets would keep the generation open, and this may be the last call
        }
        Time next = never;
        for (const std::size_t output : wired_) {
            CountedLink& link = links_[output];
            const bool may_send = link.free_at() <= now && relay_.ready_at(output) <= now;
            if (const auto key = may_send ? relay_.oldest_ready(output, now) : std::nullopt) {
                TokenPacket packet = relay_.send(output, *key);
                if (source_ && !session_.network().folded) source_->note_sent(packet, now);
                emit(outputs_[output], link, std::move(packet));
            }
            next = std::min(next, std::max(link.free_at(), relay_.ready_at(output)));
        }
        return std::max(now, source_ ? std::min(next, source_->ready_at(may_open())) : next);
    }

  private:
    bool may_open() const { return !is_congested_ || !is_congested_(); }

    const Session& session_;
    Role role_;
    const std::vector<std::size_t>& outputs_;
    std::vector<CountedLink> links_;
    std::vector<std::size_t> wired_;                 // the outputs that are not radios
    std::map<std::size_t, RepairReceiver> repairs_;  // by link in
    Relay relay_;
    std::unique_ptr<Source> source_;
    std::function<bool()> is_congested_;
    std::function<void(const TokenPacket&)> on_repair_;
    std::optional<Sink> sink_;
};

}  // namespace lrpcsim::channel
